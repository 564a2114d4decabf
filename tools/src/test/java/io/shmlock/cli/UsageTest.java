package io.shmlock.cli;

import static io.shmlock.cli.Outcome.shmlock;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.cli.console.ExitCode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsageTest extends LockFileTest {
  @Test
  void everySubcommandHasHelpWithAnExampleCompletionAndAPlaceInTheManual() throws IOException {
    String completion = shmlock("completion").success();
    String manual = Files.readString(Path.of("../docs/command.md"));
    assertThat(Shmlock.model().subcommands()).containsKeys("inspect", "run", "demo");
    Shmlock.model()
        .subcommands()
        .forEach(
            (name, line) -> {
              if (!name.equals("help")) {
                assertThat(shmlock(name, "--help").success())
                    .contains("Examples:")
                    .isEqualTo(shmlock("help", name).success());
                assertThat(completion).contains("_picocli_shmlock_" + name);
                assertThat(manual).contains("`" + name);
              }
            });
  }

  @ParameterizedTest
  @CsvSource({
    "inspct,did you mean inspect?",
    "inspect,FILE",
    "inspect f --jsn,did you mean --json?",
    "watch f -i 0,at least 10ms",
    "watch f --count 0,at least 1",
    "run f,Missing the command",
    "run f -w soon true,not a time",
    "run f -E 256 true,0 to 255",
    "run f -c true false,not both",
    "run -n 9,A descriptor number cannot be locked",
    "run -s --mark-consistent f true,Only a writer",
    "run -u f true,released when the command ends",
    "run --no-fork f true,must outlive the command",
    "run --start 4 f true,a lock file for each range",
    "run --c f true,not unique",
    "create f --capacity 7777,from 1 to 7776",
    "create f --size 0,from 1 to 1073741824",
    "create f --size 2G,from 1 to 1073741824",
    "create f --size 9999999999G,from 1 to 1073741824",
    "create f --size lots,such as 4096",
    "create f --keys 1000001,1000000",
    "create f --keys 5 --size 5,not both",
    "run f --key a --key b true,one key",
    "repair f --key a,--mark-consistent",
    "export f,COPY",
    "import copy f --mode 9,octal",
    "create f --mode 999,octal",
    "create f --mode 400,read and write"
  })
  void aMistakeGetsOneLineThatNamesIt(String line, String cause) {
    assertThat(shmlock((Object[]) line.split(" ")).failure(ExitCode.USAGE)).contains(cause);
    assertThat(Path.of("f")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"inspect", "watch", "verify", "repair", "dump", "metrics"})
  void aMissingFileIsNotCreatedAndAForeignOneIsNotTouched(String command) throws IOException {
    assertThat(shmlock(command, file).failure(ExitCode.UNUSABLE)).contains(file + ": does not");
    assertThat(directory).isEmptyDirectory();

    shmlock(command, directory).failure(ExitCode.UNUSABLE);

    Files.writeString(file, "somebody's data");
    assertThat(shmlock(command, file).failure(ExitCode.UNUSABLE)).contains("not a lock file");
    assertThat(file).hasContent("somebody's data");
  }

  @Test
  void createMakesTheFileAskedForAndNeverReplacesOne() throws IOException {
    assertThat(shmlock("create", file, "--capacity", 200, "--mode", "660").success())
        .contains("created with capacity 200 and mode 660");
    assertThat(snapshot().capacity()).isEqualTo(200);
    assertThat(Files.getPosixFilePermissions(file))
        .isEqualTo(PosixFilePermissions.fromString("rw-rw----"));
    byte[] before = Files.readAllBytes(file);

    assertThat(shmlock("create", file, "--capacity", 200).success()).contains("exists with");
    shmlock("create", file, "--capacity", 3).failure(ExitCode.CANNOT_CREATE);
    shmlock("create", file, "--mode", "600").failure(ExitCode.CANNOT_CREATE);
    assertThat(file).hasBinaryContent(before);
  }

  @Test
  void createSaysThatItHasInitialisedAnEmptyFile() throws IOException {
    Files.setPosixFilePermissions(
        Files.createFile(file), PosixFilePermissions.fromString("rw-r--r--"));
    assertThat(shmlock("create", file, "--mode", "660").failure(ExitCode.CANNOT_CREATE))
        .contains("now has capacity 64 and mode 644");

    Files.write(file, new byte[0]);
    assertThat(shmlock("create", file, "--mode", "644").success()).contains("created with");
  }
}

package io.shmlock.cli;

import static io.shmlock.cli.Outcome.shmlock;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.cli.console.ExitCode;
import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.Header;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The command on the portable back end. This JVM has the Linux one, and only looks. */
@Tag("slow")
class PortableIT extends InstalledTest {
  private static final String PORTABLE = "export SHMLOCK_PLATFORM=portable; ";
  private static final int WHOLE_HEADER = -1;

  @Test
  void dataOutlastAKillAndARebuildAndNoJnaIsLoaded() throws IOException {
    Child writer = children.start(Scribe.halting(file).portable());
    writer.await("writing");
    assertThat(inspect().get("portable").getAsBoolean()).isTrue();
    assertThat(shmlock("dump", file).success())
        .contains("claim process: pid " + writer.pid())
        .doesNotContain("reserved, but");
    poke(Header.REQUIRED_FEATURES, 0);
    shmlock("repair", file).failure(ExitCode.IN_USE);
    writer.kill();

    script(
            PORTABLE
                + """
                set -e; export SHMLOCK_JAVA_OPTS=-Xlog:class+load:file=%p.log
                shmlock repair test.lock; shmlock export test.lock copy; shmlock import copy new
                shmlock inspect new; shmlock verify new; shmlock run job true
                cat *.log >classes; rm *.log
                """)
        .awaitSuccess();

    assertThat(directory.resolve("copy")).hasBinaryContent(Scribe.filled(1));
    assertThat(directory.toFile().list()).noneMatch(name -> name.contains("partial"));
    assertThat(Files.readAllLines(directory.resolve("classes")))
        .anyMatch(line -> line.contains("PortableHost"))
        .noneMatch(line -> line.contains("com.sun.jna"));
    assertThat(directory.resolve("new.members")).exists();
  }

  @ParameterizedTest
  @ValueSource(ints = {Header.MAGIC, Header.REQUIRED_FEATURES, Header.CHECKSUM, WHOLE_HEADER})
  void aMemberIsNotOverlookedThoughItsSideFileAndHeaderAreGone(int word) throws IOException {
    Child writer = children.start(Scribe.halting(file).portable());
    writer.await("writing");
    Files.delete(directory.resolve("test.lock.members"));
    for (int offset = 0; offset <= Header.EXTENT; offset += Long.BYTES) {
      if (offset == word || word == WHOLE_HEADER) {
        poke(offset, 0);
      }
    }

    shmlock("repair", file).failure(ExitCode.IN_USE);
  }

  @ParameterizedTest
  @CsvSource({
    "portable, rm test.lock.members, " + Header.MAGIC,
    "portable, :, " + Header.REQUIRED_FEATURES,
    "linux, cp old.members test.lock.members, " + Header.MAGIC
  })
  void aRebuildKeepsTheBackEnd(String platform, String sideFile, int word) throws IOException {
    String create = "SHMLOCK_PLATFORM=portable shmlock create old; %s shmlock create test.lock; %s";
    boolean portable = platform.equals("portable");
    script(create.formatted(portable ? PORTABLE : "", sideFile)).awaitSuccess();
    poke(word, 0);

    shmlock("repair", file).success();

    assertThat(inspect().get("portable").getAsBoolean()).isEqualTo(portable);
  }

  @Test
  void thePortableCommandRebuildsNoLinuxFileSinceItSeesNoMembersThere() throws IOException {
    Child writer = children.start(Scribe.halting(file));
    writer.await("writing");
    poke(Header.CHECKSUM, 0);
    byte[] before = Files.readAllBytes(file);

    Child repair = script(PORTABLE + "shmlock repair test.lock");

    assertThat(repair.awaitExit()).isEqualTo(ExitCode.UNUSABLE);
    assertThat(repair.output()).contains("Linux");
    assertThat(Arrays.copyOf(Files.readAllBytes(file), Header.GATE))
        .isEqualTo(Arrays.copyOf(before, Header.GATE));
  }

  @Test
  void aJobSaysWhatItLacksAndItsKilledWrapperMarksTheKey() {
    String job = "shmlock run test.lock --key a ";
    Child run = script(PORTABLE + "exec " + job + "--verbose -c 'echo in $$; exec sleep 600'");
    orphan(run.await("in"));
    assertThat(run.output()).contains("runs on without it");
    assertThat(script(PORTABLE + job + "-s -n true").awaitExit()).isEqualTo(ExitCode.NO);

    run.startKilling();
    Eventually.until(
        "the holder is dead", () -> each(inspect(), "keys", "state").contains("holder_dead"));

    assertThat(script(PORTABLE + job + "-s -c 'exit $((6 + SHMLOCK_OWNER_DIED))'").awaitExit())
        .isEqualTo(7);
  }
}

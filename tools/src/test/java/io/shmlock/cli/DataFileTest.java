package io.shmlock.cli;

import static io.shmlock.cli.Outcome.shmlock;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockOptions;
import io.shmlock.SharedMemory;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.process.ProcFile;
import io.shmlock.harness.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DataFileTest extends LockFileTest {
  @Test
  void theRemedyForAFullMemberTableSavesTheData() throws IOException {
    try (SharedMemory memory = SharedMemory.open(file, 8, LockOptions.defaults().withCapacity(1))) {
      assertThat(each(inspect(), "warnings", "remedy"))
          .singleElement()
          .asString()
          .contains("shmlock export")
          .doesNotContain("delete");
      memory.checkFile();
    }
  }

  @Test
  void anUnfinishedTransactionIsShownAndNeverExportedWhetherItsWriterIsStoppedOrDead()
      throws IOException {
    Child writer = children.start(Scribe.halting(file));
    writer.await("writing");
    writer.stop();

    assertThat(shmlock("inspect", file).success())
        .contains("Data: 20,000 bytes, commits 1, a transaction unfinished", "pid " + writer.pid());
    assertDocumented(inspect());
    assertThat(shmlock("metrics", file).success())
        .contains("shmlock_commits_total{path=\"" + file + "\"} 1\n");
    assertThat(shmlock("dump", file).success())
        .contains("data size: 20000", "data version: commits 1, copy 1")
        .doesNotContain("reserved, but", "past the end");
    assertThat(faults()).isEmpty();
    assertThat(export("stopped")).hasBinaryContent(Scribe.filled(1));

    writer.kill();
    assertThat(faults()).containsExactly("dead_holder");
    assertThat(shmlock("repair", file).success()).contains("The next transaction undoes");
    assertThat(each(inspect(), "warnings", "code")).isEmpty();
    assertThat(export("dead")).hasBinaryContent(Scribe.filled(1));
  }

  @Tag("slow")
  @Test
  void underARestlessWriterEveryExportIsOfOneCommitAndVerifyRaisesNoAlarm() throws IOException {
    children.start(Scribe.restless(file)).await("writing");
    Set<Byte> seen = new HashSet<>();
    for (int round = 0; round < 100 || seen.size() < 10; round++) {
      Path copy = export("copy");
      byte[] bytes = Files.readAllBytes(copy);
      Files.delete(copy);
      assertThat(bytes).isEqualTo(Scribe.filled(bytes[0]));
      seen.add(bytes[0]);
      assertThat(faults()).isEmpty();
    }
  }

  @Test
  void importMakesADataFileOfACopy() throws IOException {
    Path copy = Files.write(directory.resolve("copy"), Scribe.filled(7));

    assertThat(shmlock("import", copy, file, "--capacity", 3, "--mode", "640").success())
        .contains("20000 bytes of data, capacity 3 and mode 640");
    assertThat(faults()).isEmpty();
    try (SharedMemory memory = SharedMemory.open(file, Scribe.SIZE)) {
      assertThat(memory.snapshot().capacity()).isEqualTo(3);
    }
    assertThat(export("again")).hasSameBinaryContentAs(copy);
  }

  @Test
  void noMistakeOverwritesOrLeavesAFile() throws IOException {
    shmlock("create", file, "--size", "4K").success();
    Path taken = Files.writeString(directory.resolve("taken"), "precious");
    Path empty = Files.createFile(directory.resolve("empty"));
    Path plain = directory.resolve("plain");
    shmlock("create", plain).success();
    Path fresh = directory.resolve("fresh");

    assertThat(shmlock("export", file, taken).failure(ExitCode.CANNOT_CREATE)).contains("exists");
    shmlock("export", file, file).failure(ExitCode.CANNOT_CREATE);
    shmlock("export", file, fresh.resolve("below")).failure(ExitCode.CANNOT_CREATE);
    assertThat(shmlock("export", plain, fresh).failure(ExitCode.UNUSABLE)).contains("no data");
    shmlock("export", taken, fresh).failure(ExitCode.UNUSABLE);
    shmlock("export", directory.resolve("absent"), fresh).failure(ExitCode.UNUSABLE);
    assertThat(shmlock("import", taken, file).failure(ExitCode.CANNOT_CREATE)).contains("exists");
    shmlock("import", taken, empty).failure(ExitCode.CANNOT_CREATE);
    assertThat(shmlock("import", empty, fresh).failure(ExitCode.UNUSABLE)).contains("has 0 bytes");
    assertThat(shmlock("import", file, fresh).failure(ExitCode.UNUSABLE)).contains("not a copy");
    shmlock("import", directory, fresh).failure(ExitCode.UNUSABLE);
    assertThat(shmlock("create", file, "--size", 5).failure(ExitCode.CANNOT_CREATE))
        .contains("exists with 4096 bytes");
    assertThat(shmlock("create", file).failure(ExitCode.CANNOT_CREATE)).contains("a data file");
    assertThat(shmlock("create", file, "--size", 4096).success()).contains("exists with");

    assertThat(directory.toFile().list())
        .containsExactlyInAnyOrder("test.lock", "taken", "empty", "plain");
    assertThat(taken).hasContent("precious");
    assertThat(export("zeros")).hasBinaryContent(new byte[4096]);
  }

  @Tag("slow")
  @Test
  void anExportWhoseFileIsMovedAwayMakesNoOtherInItsPlace() throws Exception {
    shmlock("create", file, "--size", 4096).success();
    Path moved = directory.resolve("moved");
    Path copy = directory.resolve("copy");
    Runnable moveOnceMapped =
        () -> {
          if (ProcessHandle.current().children().anyMatch(this::mapsTheFile)) {
            assertThat(file.toFile().renameTo(moved.toFile())).isTrue();
          }
        };

    Child export = Stepper.run(children, moveOnceMapped, "export", file, copy);

    assertThat(export.awaitExit()).isEqualTo(ExitCode.UNUSABLE);
    assertThat(directory.toFile().list()).containsExactly("moved");
  }

  private boolean mapsTheFile(ProcessHandle process) {
    return ProcFile.read("/proc/" + process.pid() + "/maps").orElse("").contains(file.toString());
  }

  private Path export(String name) {
    Path copy = directory.resolve(name);
    shmlock("export", file, copy).success();
    return copy;
  }
}

package io.shmlock.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot.State;
import io.shmlock.TableSnapshot;
import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class SharedRunIT extends InstalledTest {
  @Test
  void readersRunSideBySideAndAKilledOneLeavesNoMark() {
    Child first = launch("run", "-s", file, "-c", STAY);
    first.await("in");
    assertThat(launch("run", "--shared", "-n", file, "-c", "kill -9 $$").awaitExit())
        .isEqualTo(137);
    Child writer = waitingWriter();
    assertThat(launch("run", "-sn", file, "true").awaitExit()).isOne();
    assertThat(writer.output()).isEmpty();

    first.send("");
    writer.awaitSuccess();
    assertThat(writer.lines()).containsExactly("wrote 0");
    assertThat(snapshot().state()).isEqualTo(State.FREE);
  }

  @Test
  void aKilledWrappersCommandStaysAReader() {
    Child run = launch("run", "-s", file, "-c", "echo in $$; exec sleep 600");
    ProcessHandle command = orphan(run.await("in"));
    run.startKilling();
    Eventually.until("the wrapper is gone", () -> !run.isAlive());
    Child writer = waitingWriter();
    assertThat(each(inspect(), "warnings", "code")).containsExactly("unseen_reader");

    command.destroyForcibly();
    writer.awaitSuccess();
    assertThat(writer.lines()).containsExactly("wrote 0");
  }

  @Test
  void itSharesWithFlocksReadersAndExcludesItsWriters() {
    assumeThat("flock(1)", "flock --version");
    Child shell =
        script(
            """
            shmlock run -s test.lock -c 'flock -sn test.lock echo shared; flock -n test.lock echo no'
            flock -s test.lock shmlock run -sn test.lock echo beside
            flock test.lock shmlock run -sn test.lock echo under
            flock test.lock -c 'echo in; read line'
            """);
    shell.await("in");
    assertThat(launch("run", "-sn", file, "true").awaitExit()).isOne();
    assertThat(shell.lines()).containsExactly("shared", "beside", "under", "in");
  }

  @Test
  void aNestedReaderPassesAWaitingWriterAndItsHoldOutlastsTheOuterCommand() throws IOException {
    String inner = "touch begun; until [ -e done ]; do sleep 0.02; done; echo read >>log";
    Child outer =
        launch(
            "run",
            "-s",
            file,
            "-c",
            STAY
                + "; shmlock run -s test.lock -c '"
                + inner
                + "' & until [ -e begun ]; do sleep 0.02; done");
    ProcessHandle command = orphan(outer.await("in"));
    Child writer = launch("run", file, "-c", "echo wrote >>log");
    awaitDrain();

    outer.send("");
    Eventually.until("the outer command has ended", () -> !command.isAlive());
    assertThat(Outcome.shmlock("inspect", file).success()).contains("under pid " + outer.pid());
    assertThat(launch("run", "-sn", file, "true").awaitExit()).isOne();
    Files.createFile(directory.resolve("done"));
    outer.awaitSuccess();
    writer.awaitSuccess();
    assertThat(directory.resolve("log")).hasContent("read\nwrote\n");
  }

  @Test
  void aNestedReaderThatHasOutlastedTheOuterCommandCanNestAnother() throws IOException {
    Files.writeString(
        directory.resolve("middle"),
        "echo >begun; read line <go; shmlock run -sn test.lock echo innermost");
    String outerCommand =
        "; mkfifo begun go; shmlock run -s test.lock sh middle & read line <begun";
    Child outer = launch("run", "-s", file, "-c", STAY + outerCommand);
    ProcessHandle command = orphan(outer.await("in"));
    Child writer = waitingWriter();
    outer.send("");
    Eventually.until("the outer command has ended", () -> !command.isAlive());

    script("echo >go").awaitSuccess();

    outer.awaitSuccess();
    assertThat(outer.lines()).endsWith("innermost");
    writer.awaitSuccess();
  }

  /** Both outer wrappers have the pid 1, and a label names no key. */
  @Test
  void noKeyIsBorrowedFromANamesakeInAnotherNamespace() throws IOException {
    String contained = "exec unshare -mpf --mount-proc --kill-child ";
    assumeThat("root and util-linux", contained + "true");
    String read = contained + "shmlock run -s test.lock --key %s -c '" + STAY + "; %s'";
    String readBInsideA =
        "shmlock run -s test.lock --key a shmlock run -sn test.lock --key b"
            + " sh -c \"echo b: in; read line\"; echo b: $?";
    script(read.formatted("b", ":")).await("in");
    Child readerOfA = script(read.formatted("a", readBInsideA));
    readerOfA.await("in");
    for (String key : List.of("a", "b")) {
      launch("run", file, "--key", key, "true");
      Eventually.until(
          "a writer waits for " + key,
          () -> launch("run", "-sn", file, "--key", key, "true").awaitExit() == 1);
    }

    readerOfA.send("");

    // A stalled writer's reservation lapses. The job then gets in, but with a hold of its own.
    String outcome = readerOfA.await("b: ");
    assertThat(outcome).isIn("b: 1", "b: in");
    assertThat(TableSnapshot.of(file).keys())
        .filteredOn(key -> key.key().equals("b"))
        .singleElement()
        .satisfies(b -> assertThat(b.readers()).hasSize(outcome.equals("b: in") ? 2 : 1));
  }

  @Test
  void aWriterInsideAReaderIsToldWhoIsInItsWay() {
    Child nested = launch("run", "-s", file, "shmlock", "run", "-n", file, "true");
    assertThat(nested.awaitExit()).isOne();
    assertThat(nested.output()).contains("an ancestor of this process, pid " + nested.pid());
  }

  private Child waitingWriter() {
    Child writer = launch("run", file, "-c", "echo wrote $SHMLOCK_OWNER_DIED");
    awaitDrain();
    return writer;
  }

  private void awaitDrain() {
    Eventually.until(
        "a writer waits",
        () -> snapshot().drainingWriter().isPresent() && snapshot().queueLength() == 1);
  }
}

package io.shmlock.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot.State;
import io.shmlock.SharedLock;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.process.ProcessStat;
import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RunIT extends InstalledTest {
  @Test
  void theCommandGetsItsArgumentsStreamsAndEnvironmentAndGivesItsStatus() {
    Child run =
        launch(
            "run",
            file,
            "sh",
            "-c",
            "read line; echo \"$line ${LC_ALL-unset} $SHMLOCK_OWNER_DIED\" \"$@\"; exit 7",
            "sh",
            "-n",
            "--",
            "@x",
            "--help");
    run.send("typed");
    assertThat(run.awaitExit()).isEqualTo(7);
    assertThat(run.lines()).containsExactly("typed unset 0 -n -- @x --help");
    assertThat(snapshot().state()).isEqualTo(State.FREE);
    assertThat(snapshot().members()).isEmpty();
  }

  @Test
  void aHeldLockMeansAConflictOrAWait() {
    Child holder = Actor.holding(children, file, "holder");
    Child atOnce = launch("run", "-n", file, "--", "echo", "ran");
    Child timed = launch("run", file, "-w", "50ms", "-E", 42, "-c", "echo ran");
    assertThat(atOnce.awaitExit()).isOne();
    assertThat(timed.awaitExit()).isEqualTo(42);

    Child cancelled = launch("run", file, "echo", "ran");
    Child patient = launch("run", file, "echo", "ran");
    awaitWaiters(2);
    cancelled.signal("TERM");
    assertThat(cancelled.awaitExit()).isEqualTo(143);
    assertThat(List.of(atOnce, timed, cancelled, patient))
        .allSatisfy(run -> assertThat(run.output()).isEmpty());

    Actor.order(holder, "unlock");
    patient.awaitSuccess();
    assertThat(patient.lines()).containsExactly("ran");
  }

  @Test
  void aKilledCommandIsReportedUntilOneDeclaresTheDataSound() {
    assertThat(launch("run", file, "-c", "kill -9 $$").awaitExit()).isEqualTo(137);
    assertThat(snapshot().state()).isEqualTo(State.INCONSISTENT);

    launch("run", file, "-c", "test $SHMLOCK_OWNER_DIED = 1").awaitSuccess();
    assertThat(launch("run", file, "--mark-consistent", "false").awaitExit()).isOne();
    assertThat(snapshot().state()).isEqualTo(State.INCONSISTENT);

    launch("run", file, "--mark-consistent", "true").awaitSuccess();
    assertThat(snapshot().state()).isEqualTo(State.FREE);
  }

  @Test
  void aCommandThatCannotStartLeavesTheLockFree() {
    Child run = launch("run", file, "no-such-program");
    assertThat(run.awaitExit()).isEqualTo(ExitCode.UNAVAILABLE);
    assertThat(run.lines()).singleElement().asString().contains("'no-such-program'");
    assertThat(snapshot().state()).isEqualTo(State.FREE);
  }

  @Test
  void signalsToTheWrapperReachTheCommand() {
    String loop = "echo ready; while :; do sleep 0.02; done";
    Child run = launch("run", file, "-c", "trap 'echo got' USR1; trap 'exit 3' TERM; " + loop);
    run.await("ready");
    script("kill -s USR1 " + run.pid()).awaitSuccess();
    run.await("got");
    script("kill -s TERM " + run.pid()).awaitSuccess();
    assertThat(run.awaitExit()).isEqualTo(3);
    assertThat(snapshot().state()).isEqualTo(State.FREE);
  }

  @Tag("slow")
  @Test
  void ctrlCStopsTheCallingScriptAsWell() {
    assumeTerminals();
    Child terminal =
        script(
            """
            echo 'shmlock run test.lock -c "echo ready; exec sleep 600"; echo went on' >caller
            exec env --default-signal=INT script -qec 'exec bash caller' /dev/null
            """);
    terminal.await("ready");

    terminal.send("\3");

    assertThat(terminal.awaitExit()).isEqualTo(130);
    assertThat(terminal.output()).doesNotContain("went on");
    assertThat(snapshot().state()).isEqualTo(State.INCONSISTENT);
  }

  @Test
  void aKilledWrappersCommandKeepsTheLockEvenIfItClosesItsDescriptors() throws Exception {
    String closeAll = "for fd in {3..255}; do eval \"exec $fd>&-\"; done; ";
    Child run = launch("run", file, "bash", "-c", closeAll + "echo pid $$; exec sleep 600");
    ProcessHandle command = orphan(run.await("pid "));
    run.startKilling();
    Eventually.until("the wrapper is gone", () -> ProcessStat.of(run.pid()).isEmpty());

    try (SharedLock lock = SharedLock.open(file)) {
      assertThat(lock.tryLock(Duration.ofMillis(300))).isFalse();
      assertThat(Outcome.shmlock("inspect", file).success()).contains("its command runs on");

      command.destroyForcibly();
      assertThat(lock.tryLock(Eventually.DEADLINE)).isTrue();
      assertThat(lock.previousOwnerDied()).isTrue();
      lock.unlock();
    }
  }

  @Test
  void aDaemonThatTheCommandLeavesBehindHoldsNothing() {
    Child run = launch("run", file, "-c", "sleep 600 >/dev/null 2>&1 & echo pid $!");
    ProcessHandle daemon = orphan(run.await("pid "));
    run.awaitSuccess();

    assertThat(daemon.isAlive()).isTrue();
    assertThat(snapshot().state()).isEqualTo(State.FREE);
    assertThat(snapshot().members()).isEmpty();
  }
}

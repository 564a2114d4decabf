package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.FILELOCK;
import static io.shmlock.bench.locks.Contestant.FLOOR;
import static io.shmlock.bench.locks.Contestant.NONE;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.shmlock.bench.locks.Board;
import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.micro.Uncontended;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Metric;
import io.shmlock.bench.run.BenchFailure;
import io.shmlock.bench.run.Contest;
import io.shmlock.bench.run.Contest.Load;
import io.shmlock.bench.run.Fork;
import io.shmlock.bench.run.Hold;
import io.shmlock.bench.run.Places;
import io.shmlock.bench.run.Plan;
import io.shmlock.bench.run.Progress;
import io.shmlock.bench.run.Session;
import io.shmlock.bench.run.Trial;
import io.shmlock.bench.worker.Command;
import io.shmlock.harness.Jdk;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Real workers in short trials. No assertion depends on how fast they are. */
class TrialsTest {
  private static final Duration PERIOD = Duration.ofMillis(5);

  @TempDir static Path directory;
  private static Session session;

  @BeforeAll
  static void begin() throws IOException {
    List<String> cheapStart = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    session =
        new Session(
            new Plan(Jdk.underTest(), cheapStart, 1, Duration.ofMillis(20), List.of(2), 32),
            new Places(directory, directory, directory.resolve("no.jar"), "gcc"),
            new Progress(new PrintWriter(Writer.nullWriter()), false));
  }

  @AfterAll
  static void end() throws IOException {
    session.close();
  }

  @ParameterizedTest
  @EnumSource(names = {"SHMLOCK", "TREE", "FLOOR", "PTHREAD_C", "PTHREAD_JNA", "FILELOCK"})
  void aLockPassesTheCheckAndEachPassageHasItsWaitRecorded(Contestant lock) throws Exception {
    assumeCanRun(lock);

    Contest contest = Contest.run(session, lock, 2, new Load(200, 2000));

    assertThat(contest.replies()).hasSize(2).allMatch(reply -> reply.number("total") > 0);
    assertThat(contest.waits().getTotalCount())
        .isEqualTo(contest.replies().stream().mapToLong(reply -> reply.number("passages")).sum());
  }

  @Test
  void theCounterCatchesALockThatLetsEveryoneIn() {
    Load alwaysInside = new Load(Duration.ofMillis(100).toNanos(), 0);

    // A worker that is starved through a whole window overlaps nobody.
    assertThatThrownBy(
            () -> {
              for (int window = 0; window < 50; window++) {
                Contest.run(session, NONE, 2, alwaysInside);
              }
            })
        .isInstanceOf(BenchFailure.class)
        .hasMessageContaining("exclusion was violated with no lock");
  }

  @Test
  void aWaitThatSucceedsDuringAHoldFailsTheRun() throws IOException {
    Hold hold = Hold.begin(session, NONE);

    assertThatThrownBy(() -> hold.failedWaits(Command.TIME_OUT, 3, 1000))
        .hasMessageContaining("entries came during another's hold");
    hold.beginWait();
    assertThatThrownBy(() -> hold.entryAfter(System.nanoTime() + Duration.ofHours(1).toNanos()))
        .hasMessageContaining("got in before the hold ended");
    hold.finish();
  }

  @ParameterizedTest
  @EnumSource(names = {"SHMLOCK", "PTHREAD_C"})
  void aHandOffIsNeverCountedFromLaterThanItWasDue(Contestant lock) throws IOException {
    assumeCanRun(lock);
    assumeTrue(new HandOffCase().obstacle().isEmpty(), "needs two CPUs");
    Figures figures = new Figures();

    HandOffCase.relay(session, lock, PERIOD, figures);

    Row row = new Row("every 5 ms", lock);
    assertThat(figures.median(row, Metric.P50))
        .isPositive()
        .isGreaterThanOrEqualTo(figures.median(row, Metric.TIME));
  }

  @Test
  void theAllocationMeterSeesTheObjectsOfAFileLock() throws Exception {
    Contest contest;
    do {
      contest = Contest.run(session, FILELOCK, 1, Load.SATURATED);
    } while (contest.passagesPerSecond() == 0);

    assertThat(contest.bytesPerPassage()).isGreaterThan(16);
  }

  @Test
  void jmhRunsTheLockInAFork() throws IOException {
    Trial trial = session.trial(FLOOR, List.of());

    Fork fork = Fork.run(session, trial, Uncontended.class);

    assertThat(fork.nanos()).isPositive();
    assertThat(trial.board().get(Board.Word.COUNTER)).isPositive();
    trial.discard();
  }

  @Test
  void aSuccessorGetsInAfterTheKill() throws Exception {
    Figures figures = new TakeoverCase().run(session, List.of(SHMLOCK)).figures();

    assertThat(figures.median(new Row("holder killed", SHMLOCK), Metric.TIME)).isPositive();
  }

  private static void assumeCanRun(Contestant lock) throws IOException {
    String obstacle = session.crew().obstacleTo(lock).orElse("");
    assumeTrue(!obstacle.startsWith("there is no"), obstacle);
    assertThat(obstacle).isEmpty();
  }
}

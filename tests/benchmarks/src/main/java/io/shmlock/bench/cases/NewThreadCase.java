package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.REENTRANT;
import static io.shmlock.bench.locks.Contestant.RELEASE;
import static io.shmlock.bench.locks.Contestant.RELEASE_PLAIN;
import static io.shmlock.bench.locks.Contestant.REVISION;
import static io.shmlock.bench.locks.Contestant.REVISION_PLAIN;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_PLAIN;
import static io.shmlock.bench.report.Metric.P99;
import static io.shmlock.bench.report.Metric.THREAD_LIFE;
import static io.shmlock.bench.report.Metric.TIME;
import static io.shmlock.bench.report.Target.Bound.AT_MOST;
import static io.shmlock.bench.report.Target.rowsOf;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.report.Target.Figure;
import io.shmlock.bench.report.Topic;
import io.shmlock.bench.report.Unit;
import io.shmlock.bench.run.Session;
import io.shmlock.bench.run.Trial;
import io.shmlock.bench.worker.Command;
import io.shmlock.bench.worker.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** A new thread's first passage through an open lock, beside what the thread itself costs. */
final class NewThreadCase extends Case {
  private static final Duration TIME_FOR_TWO_THREADS = Duration.ofMillis(1);
  private static final int WINDOWS_OF_WARM_UP = 3;
  private static final Figure TO_A_THREAD =
      new Figure(
          Unit.RATIO,
          (figures, row) -> figures.median(row, TIME) / figures.median(row, THREAD_LIFE));

  NewThreadCase() {
    super(Topic.LOCKS, "new-thread", List.of(SHMLOCK, SHMLOCK_PLAIN), List.of(RELEASE));
  }

  @Override
  public List<Contestant> onRequest() {
    return List.of(RELEASE_PLAIN, REVISION, REVISION_PLAIN, REENTRANT);
  }

  @Override
  public void measure(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException {
    session.warmUp(
        locks,
        lock -> {
          for (int window = 0; window < WINDOWS_OF_WARM_UP; window++) {
            time(session, lock, new Figures());
          }
        });
    session.inRounds(locks, lock -> time(session, lock, figures));
  }

  private static void time(Session session, Contestant lock, Figures figures) throws IOException {
    Trial trial = session.trial(lock, session.crew().first(lock, 1));
    Reply reply =
        trial.worker(0).ask(Command.NEW_THREADS, session.plan().fitting(TIME_FOR_TWO_THREADS));
    trial.finish();
    Row row = new Row("new thread", lock);
    figures.pool(row, reply.histogram("times"));
    figures.add(row, TIME, (double) reply.histogram("times").getValueAtPercentile(50));
    figures.add(row, THREAD_LIFE, (double) reply.histogram("lives").getValueAtPercentile(50));
  }

  @Override
  public List<Column> columns() {
    return List.of(
        Column.median("First passage", TIME),
        Column.range(TIME),
        Column.median("p99", P99),
        Column.median("Start and join", THREAD_LIFE));
  }

  @Override
  public List<Target> targets() {
    return List.of(
        new Target(
            "first passage, to start and join",
            rowsOf(SHMLOCK, SHMLOCK_PLAIN),
            TO_A_THREAD,
            AT_MOST,
            0.1));
  }
}

package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.REENTRANT;
import static io.shmlock.bench.locks.Contestant.REENTRANT_PLAIN;
import static io.shmlock.bench.locks.Contestant.RELEASE;
import static io.shmlock.bench.locks.Contestant.RELEASE_PLAIN;
import static io.shmlock.bench.locks.Contestant.REVISION;
import static io.shmlock.bench.locks.Contestant.REVISION_PLAIN;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_AGRONA;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_PLAIN;
import static io.shmlock.bench.report.Metric.TIME;
import static io.shmlock.bench.report.Target.Bound.AT_MOST;
import static io.shmlock.bench.report.Target.in;
import static io.shmlock.bench.report.Target.rowsOf;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.report.Topic;
import io.shmlock.bench.report.Unit;
import io.shmlock.bench.run.Session;
import io.shmlock.bench.run.Trial;
import io.shmlock.bench.run.Worker;
import io.shmlock.bench.worker.Affinity;
import io.shmlock.bench.worker.Command;
import io.shmlock.bench.worker.Reply;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Uncontended passages that a lock cannot serve by remembering its last caller. */
final class PatternsCase extends Case {
  private static final int WINDOWS_OF_WARM_UP = 3;
  private static final int LONG_TURN = 1024;
  private static final List<Pattern> PATTERNS =
      List.of(
          new Pattern("2 threads, turns of 1", 2, 1, 1),
          new Pattern("2 threads, turns of 1,024", 2, 1, LONG_TURN),
          new Pattern("1 thread on 8 locks", 1, 8, LONG_TURN));

  record Pattern(String name, int threads, int locks, int passagesInATurn) {}

  PatternsCase() {
    super(
        Topic.LOCKS,
        "patterns",
        List.of(SHMLOCK, SHMLOCK_PLAIN, REENTRANT, REENTRANT_PLAIN),
        List.of(RELEASE));
  }

  @Override
  public List<Contestant> onRequest() {
    return List.of(RELEASE_PLAIN, SHMLOCK_AGRONA, REVISION, REVISION_PLAIN);
  }

  @Override
  public void measure(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException {
    for (Pattern pattern : PATTERNS) {
      // New JVMs, so that no pattern runs code that was compiled for another.
      session.crew().dismiss();
      session.warmUp(
          locks,
          lock -> {
            for (int window = 0; window < WINDOWS_OF_WARM_UP; window++) {
              time(session, lock, pattern);
            }
          });
      session.inRounds(
          locks,
          lock -> figures.add(new Row(pattern.name(), lock), TIME, time(session, lock, pattern)));
    }
  }

  private static double time(Session session, Contestant lock, Pattern pattern) throws IOException {
    Trial trial = session.trial(lock, session.crew().first(lock, 1));
    Worker worker = trial.worker(0);
    worker.ask(Command.OPEN_MORE, pattern.locks());
    long nanos = session.plan().window().toNanos() / 2;
    Reply reply =
        worker.ask(Command.TAKE_TURNS, pattern.threads(), pattern.passagesInATurn(), nanos);
    trial.finish();
    return (double) reply.number("elapsed") / Math.max(1, reply.number("passages"));
  }

  /**
   * A host can move two virtual CPUs apart at any moment, which makes a turn five times as slow.
   */
  private static double toPeer(Figures figures, Row row) {
    return figures.pairedRatio(row, REENTRANT, TIME);
  }

  @Override
  public Optional<String> obstacle() {
    return Affinity.allowedCpus().length < 2 ? Optional.of("it needs two CPUs") : Optional.empty();
  }

  @Override
  public List<Column> columns() {
    return List.of(
        Column.median("Passage", TIME),
        Column.range(TIME),
        new Column("To ReentrantLock", (figures, row) -> Unit.RATIO.format(toPeer(figures, row))));
  }

  @Override
  public List<Target> targets() {
    return PATTERNS.stream()
        .map(
            pattern ->
                new Target(
                    pattern.name() + ", to ReentrantLock",
                    rowsOf(SHMLOCK, SHMLOCK_PLAIN).and(in(pattern.name())),
                    new Target.Figure(Unit.RATIO, PatternsCase::toPeer),
                    AT_MOST,
                    1.25))
        .toList();
  }
}

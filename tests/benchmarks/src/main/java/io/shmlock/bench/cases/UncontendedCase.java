package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.FILELOCK;
import static io.shmlock.bench.locks.Contestant.FLOOR;
import static io.shmlock.bench.locks.Contestant.PTHREAD_C;
import static io.shmlock.bench.locks.Contestant.PTHREAD_JNA;
import static io.shmlock.bench.locks.Contestant.REENTRANT;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_7776;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_STRICT;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_VARHANDLE;
import static io.shmlock.bench.locks.Contestant.TREE;
import static io.shmlock.bench.report.Metric.TIME;
import static io.shmlock.bench.report.Target.Bound.AT_MOST;
import static io.shmlock.bench.report.Target.Bound.UNDER;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.micro.Uncontended;
import io.shmlock.bench.report.Chart;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.report.Unit;
import io.shmlock.bench.run.Fork;
import io.shmlock.bench.run.Session;
import io.shmlock.bench.run.Trial;
import io.shmlock.bench.worker.Command;
import io.shmlock.bench.worker.Reply;
import java.io.IOException;
import java.util.List;

/** Lock and unlock by one thread. */
final class UncontendedCase implements Case {
  private static final String SETTING = "1 thread";

  @Override
  public String name() {
    return "uncontended";
  }

  @Override
  public List<Contestant> judged() {
    return List.of(SHMLOCK, SHMLOCK_VARHANDLE, SHMLOCK_7776, FLOOR, PTHREAD_C);
  }

  @Override
  public List<Contestant> others() {
    return List.of(SHMLOCK_STRICT, TREE, REENTRANT, PTHREAD_JNA, FILELOCK);
  }

  @Override
  public void measure(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException {
    session.inRounds(locks, lock -> time(session, lock, figures));
    // Forks differ by a tenth, and the targets are close, so those locks get as many again.
    session.inRounds(
        locks.stream().filter(judged()::contains).toList(), lock -> time(session, lock, figures));
  }

  private static void time(Session session, Contestant lock, Figures figures) throws IOException {
    double nanos = lock == PTHREAD_C ? nanosInC(session) : nanosInJmh(session, lock);
    figures.add(new Row(SETTING, lock), TIME, nanos);
  }

  private static double nanosInJmh(Session session, Contestant lock) throws IOException {
    Trial trial = session.trial(lock, List.of());
    Fork fork = Fork.run(session, trial, Uncontended.class);
    trial.discard();
    return fork.nanos();
  }

  private static double nanosInC(Session session) throws IOException {
    Trial trial = session.trial(PTHREAD_C, session.crew().first(PTHREAD_C, 1));
    Reply reply = trial.worker(0).ask(Command.ALONE, session.plan().window().toNanos());
    trial.finish();
    return (double) reply.number("elapsed") / reply.number("passages");
  }

  @Override
  public List<Column> columns() {
    return List.of(
        Column.median("Passage", TIME), Column.range(TIME), Column.ratio("To floor", FLOOR, TIME));
  }

  @Override
  public List<Target> targets() {
    Row ours = new Row(SETTING, SHMLOCK);
    Row fallback = ours.with(SHMLOCK_VARHANDLE);
    Row largest = ours.with(SHMLOCK_7776);
    return List.of(
        Target.ratio("time, to the floor", ours, FLOOR, TIME, AT_MOST, 1.5),
        Target.ratio("time, to the C mutex", ours, PTHREAD_C, TIME, UNDER, 1),
        Target.ratio("VarHandle back end, to Agrona", fallback, SHMLOCK, TIME, AT_MOST, 1.25),
        new Target(
            "capacity 7,776, to 64, best rounds",
            figures -> figures.lowest(largest, TIME) / figures.lowest(ours, TIME),
            Unit.RATIO,
            AT_MOST,
            1.1));
  }

  @Override
  public List<Chart> charts() {
    return List.of(new Chart(name(), "Uncontended lock and unlock (less is better)", TIME));
  }
}

package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.FILELOCK;
import static io.shmlock.bench.locks.Contestant.PTHREAD_C;
import static io.shmlock.bench.locks.Contestant.PTHREAD_JNA;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.report.Metric.TIME;
import static io.shmlock.bench.report.Target.Bound.AT_LEAST;
import static io.shmlock.bench.report.Target.Bound.UNDER;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Chart;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.run.Crew;
import io.shmlock.bench.run.Hold;
import io.shmlock.bench.run.Session;
import io.shmlock.bench.run.Worker;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** From kill -9 of a holder with a large heap to the return of lock in its successor. */
final class TakeoverCase implements Case {
  private static final String SETTING = "holder killed";

  /** The kill comes at random in this range after the wait began, so at any point of a sleep. */
  private static final long EARLIEST_KILL_MICROS = 100_000;

  private static final long LATEST_KILL_MICROS = 120_000;

  @Override
  public String name() {
    return "takeover";
  }

  @Override
  public List<Contestant> judged() {
    return List.of(SHMLOCK, FILELOCK);
  }

  @Override
  public List<Contestant> others() {
    return List.of(PTHREAD_C);
  }

  @Override
  public void measure(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException {
    session.inRounds(
        locks, lock -> figures.add(new Row(SETTING, lock), TIME, (double) takeOver(session, lock)));
  }

  /** The successor is new each time: a real one has never run its recovery code either. */
  private static long takeOver(Session session, Contestant lock)
      throws IOException, InterruptedException {
    String heap = session.plan().heapMegabytes() + "m";
    Crew crew = session.crew();
    Worker victim =
        crew.hire(
            lock == PTHREAD_C ? PTHREAD_JNA : lock,
            "-Xms" + heap,
            "-Xmx" + heap,
            "-XX:+AlwaysPreTouch");
    Hold hold = Hold.begin(session, lock, List.of(crew.hire(lock), victim));
    hold.beginWait();
    TimeUnit.MICROSECONDS.sleep(
        ThreadLocalRandom.current().nextLong(EARLIEST_KILL_MICROS, LATEST_KILL_MICROS));
    long killed = System.nanoTime();
    victim.startKilling();
    long nanos = hold.entryAfter(killed);
    crew.dismiss();
    hold.trial().discard();
    return nanos;
  }

  @Override
  public List<Column> columns() {
    return List.of(
        Column.median("Takeover", TIME),
        Column.range(TIME),
        Column.ratio("To shmlock", SHMLOCK, TIME));
  }

  @Override
  public List<Target> targets() {
    Row ours = new Row(SETTING, SHMLOCK);
    return List.of(
        Target.median("median", ours, TIME, UNDER, 5e6),
        Target.ratio("sooner than FileLock", ours.with(FILELOCK), SHMLOCK, TIME, AT_LEAST, 50));
  }

  @Override
  public List<Chart> charts() {
    return List.of(new Chart(name(), "From kill -9 to the successor (less is better)", TIME));
  }
}

package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.FILELOCK;
import static io.shmlock.bench.locks.Contestant.PTHREAD_C;
import static io.shmlock.bench.locks.Contestant.PTHREAD_JNA;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.report.Metric.CPU;
import static io.shmlock.bench.report.Metric.MAX;
import static io.shmlock.bench.report.Metric.P50;
import static io.shmlock.bench.report.Target.Bound.AT_MOST;
import static io.shmlock.bench.report.Target.Bound.UNDER;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.run.Hold;
import io.shmlock.bench.run.Session;
import io.shmlock.bench.worker.Command;
import io.shmlock.bench.worker.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** What a long wait costs, and how soon it can be called off. */
final class LongHoldCase implements Case {
  private static final String WAITING = "waiting";
  private static final String INTERRUPT = "interrupt";
  private static final String ABORT = "abort signal";
  private static final Duration TIME_FOR_A_SIGNAL = Duration.ofMillis(20);

  @Override
  public String name() {
    return "long-hold";
  }

  @Override
  public List<Contestant> judged() {
    return List.of(SHMLOCK);
  }

  @Override
  public List<Contestant> others() {
    return List.of(PTHREAD_C, PTHREAD_JNA, FILELOCK);
  }

  @Override
  public void measure(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException {
    session.warmUp(locks, lock -> hold(session, lock, new Figures()));
    session.inRounds(locks, lock -> hold(session, lock, figures));
  }

  private static void hold(Session session, Contestant lock, Figures figures)
      throws IOException, InterruptedException {
    Duration window = session.plan().window();
    long signals = session.plan().fitting(TIME_FOR_A_SIGNAL);
    Hold hold = Hold.begin(session, lock);
    hold.beginWait();
    TimeUnit.NANOSECONDS.sleep(window.toNanos() / 8);
    long start = System.nanoTime();
    long cpuBefore = hold.waiter().cpuNanos();
    TimeUnit.NANOSECONDS.sleep(window.toNanos());
    long end = System.nanoTime();
    long cpu = hold.waiter().cpuNanos() - cpuBefore;
    figures.add(new Row(WAITING, lock), CPU, (double) cpu / (end - start));
    hold.holder().ask(Command.RELEASE);
    hold.entryAfter(end);
    hold.holder().ask(Command.HOLD);
    if (lock == SHMLOCK) {
      Reply interrupts = hold.failedWaits(Command.INTERRUPT, signals);
      figures.pool(new Row(INTERRUPT, lock), interrupts.histogram("times"));
      Reply aborts = hold.failedWaits(Command.ABORT, signals);
      figures.pool(new Row(ABORT, lock), aborts.histogram("times"));
    }
    hold.finish();
  }

  @Override
  public List<Column> columns() {
    return List.of(
        Column.median("Of a core", CPU),
        Column.range(CPU),
        Column.median("Seen after, p50", P50),
        Column.median("Max", MAX));
  }

  @Override
  public List<Target> targets() {
    return List.of(
        Target.median("CPU of a waiting JVM", new Row(WAITING, SHMLOCK), CPU, UNDER, 0.01),
        Target.median("slowest interrupt", new Row(INTERRUPT, SHMLOCK), MAX, AT_MOST, 20e6),
        Target.median("slowest abort signal", new Row(ABORT, SHMLOCK), MAX, AT_MOST, 20e6));
  }
}

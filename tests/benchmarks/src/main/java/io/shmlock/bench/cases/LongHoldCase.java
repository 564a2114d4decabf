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
import io.shmlock.bench.run.Worker;
import io.shmlock.bench.worker.Command;
import io.shmlock.bench.worker.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** What a long wait costs, and how soon it can be called off. */
final class LongHoldCase implements Case {
  private static final String WAITING = "waiting";
  private static final String INTERRUPT = "interrupt";
  private static final String ABORT = "abort signal";
  private static final Duration TIME_FOR_A_SIGNAL = Duration.ofMillis(20);

  /** A new JVM compiles for its first seconds, which is no part of a long wait. */
  private static final int WINDOWS_TO_SETTLE = 12;

  /** shmlock's waiter wakes now and then, and a sample must hold many of those. */
  private static final int WINDOWS_OF_WAKE_UPS = 3;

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
    measureCpu(session, locks, figures);
    List<Contestant> ours = locks.stream().filter(lock -> lock == SHMLOCK).toList();
    session.warmUp(ours, lock -> signal(session, new Figures()));
    session.inRounds(ours, lock -> signal(session, figures));
  }

  /** One wait for each lock lasts through all rounds. The waiters sleep, so they can overlap. */
  private static void measureCpu(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException {
    Map<Contestant, Hold> holds = new EnumMap<>(Contestant.class);
    session.warmUp(
        locks,
        lock -> {
          Worker holder = session.crew().hire(lock == PTHREAD_C ? PTHREAD_JNA : lock);
          Hold hold = Hold.begin(session, lock, List.of(session.crew().hire(lock), holder));
          hold.beginWait();
          holds.put(lock, hold);
        });
    long window = session.plan().window().toNanos();
    TimeUnit.NANOSECONDS.sleep(WINDOWS_TO_SETTLE * window);
    session.inRounds(
        locks,
        lock -> {
          Worker waiter = Objects.requireNonNull(holds.get(lock)).waiter();
          long start = System.nanoTime();
          long cpuBefore = waiter.cpuNanos();
          TimeUnit.NANOSECONDS.sleep(lock.isPeer() ? window : WINDOWS_OF_WAKE_UPS * window);
          long cpu = waiter.cpuNanos() - cpuBefore;
          figures.add(new Row(WAITING, lock), CPU, (double) cpu / (System.nanoTime() - start));
        });
    for (Hold hold : holds.values()) {
      long end = System.nanoTime();
      hold.holder().ask(Command.RELEASE);
      hold.entryAfter(end);
      hold.trial().finish();
    }
  }

  private static void signal(Session session, Figures figures) throws IOException {
    long signals = session.plan().fitting(TIME_FOR_A_SIGNAL);
    Hold hold = Hold.begin(session, SHMLOCK);
    Reply interrupts = hold.failedWaits(Command.INTERRUPT, signals);
    figures.pool(new Row(INTERRUPT, SHMLOCK), interrupts.histogram("times"));
    Reply aborts = hold.failedWaits(Command.ABORT, signals);
    figures.pool(new Row(ABORT, SHMLOCK), aborts.histogram("times"));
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

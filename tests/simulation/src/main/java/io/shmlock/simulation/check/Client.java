package io.shmlock.simulation.check;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.WaitStrategy;
import io.shmlock.simulation.Figure;
import io.shmlock.simulation.check.Scenario.Trait;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.OpenFile;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.SimulatedThread.Abort;
import io.shmlock.simulation.machine.SimulatedThread.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.Condition;

/** An open {@link SharedLock}, whose every call the referee hears of. */
final class Client {
  /** Shorter than a spin, a sleep, the patience, and a slice, and then longer. */
  private static final long[] TIMEOUT_NANOS = {20_000, 200_000, 3_000_000, 30_000_000};

  private static final Duration SHORT_PATIENCE = Duration.ofNanos(40_000);

  /** Members of one lock need not agree on it. */
  private static final List<Duration> PATIENCES =
      List.of(Duration.ZERO, SHORT_PATIENCE, LockOptions.defaults().patience());

  private enum Call {
    LOCK,
    LOCK_UNLESS,
    INTERRUPTIBLY,
    BARGE,
    TIMED
  }

  private static final Call[] CALLS = Call.values();

  private final Play play;
  private final Machine machine;
  private final Referee referee;
  private final SharedLock lock;
  private boolean closing;

  Client(Play play) {
    this.play = play;
    this.machine = play.machine;
    this.referee = play.referee;
    LockOptions options = LockOptions.defaults().withOwnerDeathHandler(this::onOwnerDeath);
    if (play.scenario.has(Trait.NO_PATIENCE)) {
      options = options.withPatience(Duration.ZERO);
    } else if (play.scenario.has(Trait.QUICK_CLOCK)) {
      options = options.withPatience(SHORT_PATIENCE);
    } else if (play.scenario.has(Trait.EVERY_CALL)) {
      options = options.withPatience(PATIENCES.get(play.random().nextInt(PATIENCES.size())));
    }
    if (play.scenario.has(Trait.BUSY_SPIN)) {
      options = options.withWaitStrategy(WaitStrategy.busySpin());
    }
    try {
      this.lock = SharedLock.open(OpenFile.PATH, options);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void lock() {
    acquire(Call.LOCK, 0);
  }

  /** Makes one of the calls that the scenario allows. */
  boolean attempt(SplittableRandom random) {
    Scenario scenario = play.scenario;
    if (!scenario.has(Trait.EVERY_CALL)) {
      return acquire(scenario.has(Trait.ABORTS) ? Call.LOCK_UNLESS : Call.LOCK, 0);
    }
    int calls = scenario.has(Trait.TIMERS) ? CALLS.length : CALLS.length - 1;
    return acquire(CALLS[random.nextInt(calls)], timeout(random));
  }

  void unlock() {
    referee.releasing();
    lock.unlock();
    referee.released();
    play.faults.endSolo();
  }

  Condition condition() {
    return play.scenario.has(Trait.UNNAMED) ? lock.newCondition() : lock.condition("items");
  }

  /** Returns false if the wait timed out or was interrupted. The caller has the lock either way. */
  @SuppressWarnings("WaitNotInLoop") // The caller has the loop.
  boolean await(Condition condition, SplittableRandom random) {
    SimulatedThread thread = machine.running();
    boolean timed = play.scenario.has(Trait.EVERY_CALL) && random.nextInt(3) == 0;
    referee.releasing();
    referee.acquiring();
    thread.allowAbort(play.scenario.has(Trait.ABORTS) ? Abort.BY_INTERRUPT : Abort.NOT_AT_ALL);
    boolean signalled;
    try {
      signalled = condition.await(timed ? timeout(random) : Long.MAX_VALUE, NANOSECONDS);
    } catch (InterruptedException e) {
      signalled = false;
    }
    if (!signalled && !timed && !thread.isAborted()) {
      machine.fail("result: " + thread + " gave up its wait for a signal for no reason");
    }
    play.figures.add(Figure.ABORTS, signalled ? 0 : 1);
    thread.allowAbort(Abort.NOT_AT_ALL);
    referee.acquired();
    return signalled;
  }

  void close() {
    closing = true;
    lock.close();
  }

  private boolean acquire(Call call, long timeoutNanos) {
    SimulatedThread thread = machine.running();
    long start = machine.now();
    referee.acquiring();
    boolean acquired = false;
    boolean entitled;
    try {
      acquired = call(call, timeoutNanos);
      entitled =
          call == Call.BARGE
              || thread.isAborted()
              || (call == Call.TIMED && machine.now() - start >= timeoutNanos);
    } catch (InterruptedException e) {
      entitled = thread.isAborted();
    } catch (IllegalStateException e) {
      if (!closing) {
        throw e;
      }
      entitled = true;
    }
    if (thread.isAborted()) {
      play.referee.signalled();
    }
    thread.allowAbort(Abort.NOT_AT_ALL);
    if (acquired) {
      referee.acquired();
    } else {
      referee.refused(entitled);
    }
    play.faults.endSolo();
    if (lock.isHeldByCurrentThread() != acquired) {
      machine.fail("result: " + thread + "'s hold count is not what its call returned");
    }
    return acquired;
  }

  @SuppressWarnings("LockNotBeforeTry") // Threads are meant to die while they hold it.
  private boolean call(Call call, long timeoutNanos) throws InterruptedException {
    SimulatedThread thread = machine.running();
    return switch (call) {
      case LOCK -> {
        lock.lock();
        yield true;
      }
      case LOCK_UNLESS -> {
        thread.allowAbort(Abort.BY_SIGNAL);
        yield lock.lockUnless(thread::isAborted);
      }
      case INTERRUPTIBLY -> {
        thread.allowAbort(Abort.BY_INTERRUPT);
        lock.lockInterruptibly();
        yield true;
      }
      case BARGE -> lock.tryLock();
      case TIMED -> lock.tryLock(timeoutNanos, NANOSECONDS);
    };
  }

  /** Half of the calls leave the mark, so that the next holder must be told too. */
  private void onOwnerDeath(SharedLock held) {
    referee.told();
    if (machine.running().kind() == Kind.STAGEHAND || machine.running().steps() % 2 == 0) {
      held.markConsistent();
    }
  }

  private static long timeout(SplittableRandom random) {
    return TIMEOUT_NANOS[random.nextInt(TIMEOUT_NANOS.length)];
  }
}

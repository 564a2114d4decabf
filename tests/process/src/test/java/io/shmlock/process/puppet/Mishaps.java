package io.shmlock.process.puppet;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.WaitStrategy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.IdleStrategy;

/**
 * Threads whose calls are interrupted, time out and meet exceptions from user code, all at random.
 * After each call, the hold count must be what its outcome says.
 */
final class Mishaps {
  private enum Kind {
    INTERRUPT,
    TIMEOUT,
    ABORT_SIGNAL_THROWS,
    IDLE_STRATEGY_THROWS,
    DEATH_HANDLER_THROWS
  }

  private static final class Mishap extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Kind kind;

    Mishap(Kind kind) {
      super(kind.name(), null, false, false);
      this.kind = kind;
    }
  }

  private static final class ClumsyIdleStrategy implements IdleStrategy {
    @Override
    public void idle(int workCount) {
      idle();
    }

    @Override
    public void idle() {
      throwOneTimeIn(8, Kind.IDLE_STRATEGY_THROWS);
      LockSupport.parkNanos(1);
    }

    @Override
    public void reset() {
      throwOneTimeIn(32, Kind.IDLE_STRATEGY_THROWS);
    }
  }

  private static final int THREADS = 4;
  private static final long NANOS_BETWEEN_INTERRUPTS = 100_000;
  private static final int INTERRUPTS_PER_DEATH = 8;

  private final Counter counter;
  private final SharedLock sleeping;
  private final SharedLock idling;
  private final Map<Kind, Long> seen = new ConcurrentHashMap<>();
  private final LongAdder counted = new LongAdder();

  Mishaps(Path path, LockOptions options, Counter counter) throws IOException {
    LockOptions clumsy =
        options.withOwnerDeathHandler(
            lock -> {
              throwOneTimeIn(2, Kind.DEATH_HANDLER_THROWS);
              lock.markConsistent();
            });
    this.counter = counter;
    this.sleeping = SharedLock.open(path, clumsy);
    this.idling =
        SharedLock.open(path, clumsy.withWaitStrategy(WaitStrategy.idle(ClumsyIdleStrategy::new)));
  }

  /** Runs until each kind of mishap has happened this often. */
  long run(int timesEach) throws Exception {
    Crew crew = new Crew();
    List<Thread> threads = new ArrayList<>();
    for (int thread = 0; thread < THREADS; thread++) {
      threads.add(
          crew.start(
              () -> {
                while (!hasSeenAll(timesEach)) {
                  pass(random(2) == 0 ? sleeping : idling);
                }
              }));
    }
    crew.start(() -> harass(threads, timesEach));
    crew.join();
    return counted.sum();
  }

  private void harass(List<Thread> threads, int timesEach) throws Exception {
    while (!hasSeenAll(timesEach)) {
      threads.get(random(THREADS)).interrupt();
      LockSupport.parkNanos(NANOS_BETWEEN_INTERRUPTS);
      if (random(INTERRUPTS_PER_DEATH) == 0) {
        Crew doomed = new Crew();
        doomed.start(() -> enter(sleeping));
        doomed.join();
      }
    }
  }

  @SuppressWarnings("WaitNotInLoop") // It waits for nothing.
  private void pass(SharedLock lock) {
    if (!enter(lock)) {
      return;
    }
    int holds = random(4) == 0 && enter(lock) ? 2 : 1;
    if (random(16) == 0) {
      try {
        lock.condition("never signalled").awaitNanos(1L << random(18));
      } catch (InterruptedException | Mishap e) {
        note(e);
      }
      requireHolds(lock, holds);
    }
    counter.increment();
    counted.increment();
    for (int hold = 0; hold < holds; hold++) {
      lock.unlock();
    }
    requireHolds(lock, 0);
  }

  private boolean enter(SharedLock lock) {
    int before = lock.getHoldCount();
    boolean entered = false;
    try {
      entered = call(lock);
    } catch (InterruptedException | Mishap e) {
      note(e);
    }
    requireHolds(lock, entered ? before + 1 : before);
    return entered;
  }

  private boolean call(SharedLock lock) throws InterruptedException {
    switch (random(4)) {
      case 0 -> lock.lock();
      case 1 -> lock.lockInterruptibly();
      case 2 -> {
        return lock.lockUnless(Mishaps::clumsyAbortSignal);
      }
      default -> {
        return tryFor(lock, 1L << random(20));
      }
    }
    return true;
  }

  private boolean tryFor(SharedLock lock, long nanos) throws InterruptedException {
    long start = System.nanoTime();
    if (lock.tryLock(nanos, TimeUnit.NANOSECONDS)) {
      return true;
    }
    if (System.nanoTime() - start < nanos) {
      throw new AssertionError("a wait of " + nanos + " ns timed out early");
    }
    seen.merge(Kind.TIMEOUT, 1L, Long::sum);
    return false;
  }

  private void note(Exception thrown) {
    Kind kind = thrown instanceof Mishap mishap ? mishap.kind : Kind.INTERRUPT;
    seen.merge(kind, 1L, Long::sum);
  }

  private boolean hasSeenAll(int timesEach) {
    return Arrays.stream(Kind.values()).allMatch(kind -> seen.getOrDefault(kind, 0L) >= timesEach);
  }

  private static boolean clumsyAbortSignal() {
    throwOneTimeIn(100, Kind.ABORT_SIGNAL_THROWS);
    return false;
  }

  private static void requireHolds(SharedLock lock, int expected) {
    if (lock.getHoldCount() != expected) {
      throw new AssertionError("hold count " + lock.getHoldCount() + ", not " + expected);
    }
  }

  private static void throwOneTimeIn(int times, Kind kind) {
    if (random(times) == 0) {
      throw new Mishap(kind);
    }
  }

  private static int random(int bound) {
    return ThreadLocalRandom.current().nextInt(bound);
  }
}

package io.shmlock.process.puppet;

import io.shmlock.SharedLock;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;

/** Threads that count until they are stopped, taking the lock in every way there is. */
final class Contention {
  private Contention() {}

  static long run(SharedLock lock, Counter counter, int threads) throws Exception {
    LongAdder counted = new LongAdder();
    Crew crew = new Crew();
    for (int thread = 0; thread < threads; thread++) {
      crew.start(
          () -> {
            while (!counter.isStopped()) {
              if (attempt(lock)) {
                counter.increment();
                lock.unlock();
                counted.increment();
              }
            }
          });
    }
    crew.join();
    return counted.sum();
  }

  /** Takes the lock in a way chosen at random, and may give up. */
  static boolean attempt(SharedLock lock) throws InterruptedException {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    switch (random.nextInt(6)) {
      case 0 -> lock.lock();
      case 1 -> lock.lockInterruptibly();
      case 2 -> {
        return lock.tryLock();
      }
      case 3 -> {
        return lock.lockUnless(() -> random.nextInt(200) == 0);
      }
      default -> {
        return lock.tryLock(1L << random.nextInt(22), TimeUnit.NANOSECONDS);
      }
    }
    return true;
  }
}

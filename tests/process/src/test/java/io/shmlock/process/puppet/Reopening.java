package io.shmlock.process.puppet;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/** Work that opens and closes the JVM's only handle over and over. */
final class Reopening {
  private static final int THREADS = 3;
  private static final int LONGEST_ROUND_NANOS = 300_000;

  private Reopening() {}

  static long oncePerOpen(Path path, LockOptions options, Counter counter, int opens)
      throws IOException {
    for (int open = 0; open < opens; open++) {
      try (SharedLock lock = SharedLock.open(path, options)) {
        counter.incrementUnder(lock);
      }
    }
    return opens;
  }

  /** Closes under threads that hold, wait and watch, and reopens while they are still leaving. */
  static long closeUnderThreads(Path path, LockOptions options, Counter counter, int rounds)
      throws Exception {
    LongAdder counted = new LongAdder();
    Crew crew = new Crew();
    for (int round = 0; round < rounds; round++) {
      try (SharedLock lock = SharedLock.open(path, options)) {
        CountDownLatch running = new CountDownLatch(THREADS);
        for (int thread = 0; thread < THREADS; thread++) {
          crew.start(
              () -> {
                running.countDown();
                countUntilClosed(lock, counter, counted);
              });
        }
        running.await();
        LockSupport.parkNanos(ThreadLocalRandom.current().nextInt(LONGEST_ROUND_NANOS));
      }
      if (round % 2 == 0) {
        crew.join();
        crew = new Crew();
      }
    }
    crew.join();
    return counted.sum();
  }

  private static void countUntilClosed(SharedLock lock, Counter counter, LongAdder counted)
      throws InterruptedException {
    while (true) {
      try {
        if (!Contention.attempt(lock)) {
          lock.isLocked();
          continue;
        }
      } catch (IllegalStateException e) {
        if (lock.isHeldByCurrentThread() || !e.getMessage().endsWith("is closed")) {
          throw new AssertionError("hold count " + lock.getHoldCount(), e);
        }
        return;
      }
      counter.increment();
      lock.unlock();
      counted.increment();
    }
  }
}

package io.shmlock.process.puppet;

import io.shmlock.SharedLock;
import io.shmlock.harness.Ballast;
import java.io.File;
import java.time.Duration;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;

/**
 * Makes one call while the heap is full to the last byte, and returns the thread's holds after it.
 */
final class FullHeap {
  private static final long POLL_NANOS = 1_000_000;

  private FullHeap() {}

  @SuppressWarnings({"WaitNotInLoop", "LockNotBeforeTry"}) // The test has the other half.
  static long call(SharedLock lock, String method) throws InterruptedException {
    Condition ready = lock.condition("ready");
    boolean locks = method.equals("lock");
    boolean unlocks = method.equals("unlock");
    Duration timeout = Duration.ofMillis(50);
    Ballast.fill();
    try {
      if (locks) {
        lock.tryLock(timeout);
      } else if (unlocks) {
        lock.unlock();
      } else {
        ready.await();
      }
    } catch (OutOfMemoryError allowed) {
      // The hold count says what came of it.
    }
    Ballast.chain = null;
    return lock.getHoldCount();
  }

  /** Closes the lock, and keeps the heap full until a file is gone. */
  static void closeAndStayFull(SharedLock lock, File whileThere) {
    boolean there = whileThere.exists();
    LockSupport.parkNanos(POLL_NANOS); // Both calls are now linked.
    Ballast.fill();
    try {
      lock.close();
    } catch (OutOfMemoryError allowed) {
      // The next call must finish it.
    }
    for (; there; there = whileThere.exists()) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    Ballast.chain = null;
  }

  static void run(Runnable call) {
    Ballast.fill();
    try {
      call.run();
    } finally {
      Ballast.chain = null;
    }
  }
}

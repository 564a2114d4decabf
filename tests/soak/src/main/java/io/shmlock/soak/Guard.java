package io.shmlock.soak;

import io.shmlock.SharedLock;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;

/** The lock as a worker uses it. Tests override methods with faults, for the witness to catch. */
class Guard {
  private static final int LONGEST_TIMEOUT_BITS = 24;
  private static final int POLLS_PER_ABORT = 100;

  private final SharedLock lock;
  private final Condition letterPosted;

  Guard(SharedLock lock) {
    this.lock = lock;
    this.letterPosted = lock.condition("letter posted");
  }

  void lock() {
    lock.lock();
  }

  /** Asks for the lock in one of the ways that can give up. */
  boolean attempt() throws InterruptedException {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return switch (random.nextInt(4)) {
      case 0 -> lock.tryLock();
      case 1 -> lock.lockUnless(() -> random.nextInt(POLLS_PER_ABORT) == 0);
      default -> lock.tryLock(1L << random.nextInt(LONGEST_TIMEOUT_BITS), TimeUnit.NANOSECONDS);
    };
  }

  void unlock() {
    lock.unlock();
  }

  boolean previousOwnerDied() {
    return lock.previousOwnerDied();
  }

  void markConsistent() {
    lock.markConsistent();
  }

  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  void await() throws InterruptedException {
    letterPosted.await();
  }

  void signal() {
    letterPosted.signal();
  }
}

package io.shmlock;

import io.shmlock.internal.handle.Handle;
import io.shmlock.internal.waiting.Wait;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;

/**
 * The read side of a {@link SharedLock}, which any number of threads in any process hold at once.
 *
 * <pre>{@code
 * Lock read = lock.readLock();
 * read.lock();
 * try {
 *   return lock.previousOwnerDied() ? Quote.UNKNOWN : book.bestBid();
 * } finally {
 *   read.unlock();
 * }
 * }</pre>
 *
 * <p>It keeps the contract of {@link java.util.concurrent.locks.ReentrantReadWriteLock}: it is
 * reentrant, and a writer can take it and then unlock, to downgrade. A writer that waits keeps new
 * readers out, and neither side starves.
 *
 * <p><b>Crashes.</b> A reader whose process or thread ends blocks nobody and leaves no mark. One
 * that is only slow or stopped keeps writers out. After a writer's death, a reader whose handle has
 * an {@linkplain LockOptions#withOwnerDeathHandler owner-death handler} runs it under the write
 * lock first. Until the mark is cleared, each of its reads therefore waits for all other readers.
 *
 * <p><b>Earlier releases.</b> The first acquisition converts the file, for good, to a format that
 * releases without readers refuse. While a process has it open with such a release, the call throws
 * an {@link IllegalStateException} that names the process.
 */
public final class ReadLock extends FastReadPath implements Lock {
  private final FastPath lock;

  ReadLock(FastPath lock, Handle handle) {
    super(handle);
    this.lock = lock;
  }

  /** Acquires a read hold, however long that takes. An interrupt does not end the wait. */
  @Override
  public void lock() {
    acquireRead(Wait.FOREVER, TimeUnit.NANOSECONDS, false, Wait.NEVER);
  }

  /**
   * Acquires a read hold unless the thread is interrupted first.
   *
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   */
  @Override
  public void lockInterruptibly() throws InterruptedException {
    boolean acquired = false;
    while (!acquired) {
      acquired = tryLock(Wait.FOREVER, TimeUnit.NANOSECONDS);
    }
  }

  /**
   * Acquires a read hold, unless another live thread holds the write lock or is waiting for the
   * present readers to leave. If it collides with a writer's {@code tryLock()}, both can fail. An
   * owner-death handler needs the lock alone, so one that is due fails the try beside readers too.
   *
   * @return true if a hold was acquired
   */
  @Override
  public boolean tryLock() {
    return bargeRead();
  }

  /**
   * Acquires a read hold unless the time runs out or the thread is interrupted first.
   *
   * @param time the longest wait; zero or less means no wait
   * @param unit the unit of {@code time}
   * @return true if a hold was acquired; false, never early, if the time ran out
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   */
  @Override
  public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
    Objects.requireNonNull(unit, "unit");
    if (!Thread.interrupted()) {
      if (acquireRead(time, unit, true, Wait.NEVER)) {
        return true;
      }
      if (!Thread.interrupted()) {
        return false;
      }
    }
    throw new InterruptedException();
  }

  /**
   * Acquires a read hold unless the time runs out or the thread is interrupted first.
   *
   * @param timeout the longest wait; zero or less means no wait
   * @return true if a hold was acquired; false, never early, if the time ran out
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   */
  public boolean tryLock(Duration timeout) throws InterruptedException {
    return tryLock(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS);
  }

  /**
   * Acquires a read hold unless a signal says to give up first.
   *
   * @param abort as for {@link SharedLock#lockUnless}
   * @return true if a hold was acquired, false if the wait was given up
   */
  public boolean lockUnless(BooleanSupplier abort) {
    return !abort.getAsBoolean() && acquireRead(Wait.FOREVER, TimeUnit.NANOSECONDS, false, abort);
  }

  /**
   * Releases one read hold. It works on a closed handle too.
   *
   * @throws IllegalMonitorStateException if the calling thread has none
   */
  @Override
  public void unlock() {
    releaseRead();
  }

  /**
   * Conditions belong to the write side.
   *
   * @throws UnsupportedOperationException always
   */
  @Override
  public Condition newCondition() {
    throw new UnsupportedOperationException(lock.path + ": only the write lock has conditions");
  }

  /** {@return the path and the state of the lock} */
  @Override
  public String toString() {
    return "ReadLock of " + lock;
  }
}

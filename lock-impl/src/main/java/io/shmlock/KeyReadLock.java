package io.shmlock;

import io.shmlock.internal.waiting.Wait;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The read side of a {@link KeyLock}, with the contract of {@link ReadLock}: it is reentrant, a
 * writer can downgrade to it, neither side starves, and a reader that dies leaves no mark.
 */
public final class KeyReadLock implements Lock {
  private final KeyLock lock;

  KeyReadLock(KeyLock lock) {
    this.lock = lock;
  }

  /** Acquires a read hold, however long that takes. An interrupt does not end the wait. */
  @Override
  public void lock() {
    lock.acquire(true, Wait.FOREVER, false, Wait.NEVER);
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
      acquired = lock.acquireInterruptibly(true, Wait.FOREVER, TimeUnit.NANOSECONDS);
    }
  }

  /**
   * Acquires a read hold, unless another live thread holds the write lock or has claimed its turn.
   *
   * @return true if a hold was acquired
   */
  @Override
  public boolean tryLock() {
    return lock.barge(true);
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
    return lock.acquireInterruptibly(true, time, unit);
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
   * @param abort as for {@link KeyLock#lockUnless}
   * @return true if a hold was acquired, false if the wait was given up
   */
  public boolean lockUnless(BooleanSupplier abort) {
    return !abort.getAsBoolean() && lock.acquire(true, Wait.FOREVER, false, abort);
  }

  /**
   * Releases one read hold. It works on a closed table too.
   *
   * @throws IllegalMonitorStateException if the calling thread has none
   */
  @Override
  public void unlock() {
    lock.releaseRead();
  }

  /**
   * A key has no conditions.
   *
   * @throws UnsupportedOperationException always
   */
  @Override
  public Condition newCondition() {
    return lock.newCondition();
  }

  /** {@return whether the other is the read side of an equal lock} */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyReadLock read && lock.equals(read.lock);
  }

  @Override
  public int hashCode() {
    return ~lock.hashCode();
  }

  /** {@return the path, the key and its state} */
  @Override
  public String toString() {
    return "KeyReadLock of " + lock;
  }
}

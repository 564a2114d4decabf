package io.shmlock;

import io.shmlock.internal.keys.Key;
import io.shmlock.internal.keys.KeyHolder;
import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.internal.waiting.Policy;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFile;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The lock of one key of a {@link LockTable}. It keeps the contract of {@link SharedLock}, crashes,
 * readers and exceptions included, but has no conditions, and no bound on overtaking.
 *
 * <p>Its state is in the file and not in this object. So a thread can lock through one object and
 * unlock through another of the same key, even one from another handle or class loader.
 *
 * <p>A call that acquires it throws {@link KeyLimitException} if the table is full of other keys.
 */
public final class KeyLock implements Lock {
  private final LockTable table;
  private final Key key;
  private final Words words;
  private final CloseFlag closed;

  /** The record of a thread that comes often. It saves a search, and stale reads are harmless. */
  private @Nullable KeyHolder recent;

  KeyLock(LockTable table, Key key) {
    this.table = table;
    this.key = key;
    this.words = table.handle.lock().parts().file().words();
    this.closed = table.handle.closed();
  }

  /** Acquires the lock, however long that takes. An interrupt does not end the wait. */
  @Override
  public void lock() {
    if (!tryAcquireIdle()) {
      acquire(false, Wait.FOREVER, false, Wait.NEVER);
    }
  }

  /**
   * Acquires the lock unless the thread is interrupted first.
   *
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   */
  @Override
  public void lockInterruptibly() throws InterruptedException {
    boolean acquired = false;
    while (!acquired) {
      acquired = acquireInterruptibly(false, Wait.FOREVER, TimeUnit.NANOSECONDS);
    }
  }

  /**
   * Acquires the lock if no live thread holds either side, even if others are waiting for it.
   *
   * @return true if the lock was acquired
   */
  @Override
  public boolean tryLock() {
    return tryAcquireIdle() || barge(false);
  }

  /**
   * Acquires the lock unless the time runs out or the thread is interrupted first.
   *
   * @param time the longest wait; zero or less means no wait
   * @param unit the unit of {@code time}
   * @return true if the lock was acquired; false, never early, if the time ran out
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   */
  @Override
  public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
    return acquireInterruptibly(false, time, unit);
  }

  /**
   * Acquires the lock unless the time runs out or the thread is interrupted first.
   *
   * @param timeout the longest wait; zero or less means no wait
   * @return true if the lock was acquired; false, never early, if the time ran out
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   */
  public boolean tryLock(Duration timeout) throws InterruptedException {
    return tryLock(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS);
  }

  /**
   * Acquires the lock unless a signal says to give up first. An interrupt does not end the wait.
   *
   * @param abort as for {@link SharedLock#lockUnless}. It must not lock or unlock any key of this
   *     table.
   * @return true if the lock was acquired, false if the wait was given up
   */
  public boolean lockUnless(BooleanSupplier abort) {
    return !abort.getAsBoolean()
        && (tryAcquireIdle() || acquire(false, Wait.FOREVER, false, abort));
  }

  /**
   * Releases one hold. It works on a closed table too.
   *
   * @throws IllegalMonitorStateException if the calling thread does not hold the lock
   */
  @Override
  public void unlock() {
    try {
      KeyHolder holder = own();
      if (holder != null
          && !closed.isSet()
          && holder.tryReleaseIdle(LockFile.constant(words), key)) {
        return;
      }
    } catch (Throwable thrown) {
      table.handle.recoverFrom(thrown);
      throw thrown;
    }
    table.require(key, KeyHolder.DROP);
  }

  /**
   * A key has no conditions.
   *
   * @throws UnsupportedOperationException always
   */
  @Override
  public Condition newCondition() {
    throw new UnsupportedOperationException(
        table.path() + ": a key has no conditions. A SharedLock has.");
  }

  /** {@return the read side} */
  public KeyReadLock readLock() {
    return new KeyReadLock(this);
  }

  /** {@return this lock as the write side, with {@link #readLock} as the read side} */
  public ReadWriteLock asReadWriteLock() {
    return new BothSides(readLock(), this);
  }

  /**
   * Tells a writer or a reader whether an earlier writer of this key died inside the lock. It stays
   * true, and the key keeps its room in the table, until a holder calls {@link #markConsistent}.
   *
   * @return true if the key's data needs a look
   */
  public boolean previousOwnerDied() {
    try {
      KeyHolder holder = own();
      return (holder == null || !holder.holdsUnmarked(key)) && isMarked(holder);
    } catch (Throwable thrown) {
      table.handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  /**
   * Declares the key's data sound, so that {@link #previousOwnerDied} is false again. If {@code
   * shmlock repair} could not tell which keys were marked, all are until {@link
   * LockTable#clearMarks}.
   *
   * @throws IllegalMonitorStateException if the calling thread does not hold the lock
   */
  public void markConsistent() {
    table.require(key, KeyHolder.CLEAR_MARK);
  }

  /** {@return whether a live writer of any process holds the lock} It is meant for monitoring. */
  public boolean isLocked() {
    return getHoldCount() > 0 || table.handle.read(mapped -> table.keys.isLocked(key));
  }

  /** {@return whether the calling thread holds the lock} */
  public boolean isHeldByCurrentThread() {
    return getHoldCount() > 0;
  }

  /** {@return how many holds the calling thread has, through any object} */
  public int getHoldCount() {
    return table.ask(key, KeyHolder.COUNT);
  }

  /** {@return how many read holds the calling thread has, through any object} */
  public int getReadHoldCount() {
    return table.ask(key, KeyHolder.COUNT_READS);
  }

  /** {@return the key's holder, readers and waiters as they are about now} */
  public KeySnapshot snapshot() {
    return table.handle.read(
        mapped -> {
          table.handle.lock().owners().resolveEnded();
          return TableReader.of(mapped).key(key.text(), table.keys.entryOf(key));
        });
  }

  /** {@return the key} */
  public String key() {
    return key.text();
  }

  /** {@return whether the other is the lock of an equal key in the same file} */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyLock lock
        && key().equals(lock.key())
        && file().fileId() == lock.file().fileId()
        && file().key().equals(lock.file().key());
  }

  @Override
  public int hashCode() {
    return key().hashCode();
  }

  /** {@return the path, the key and its state, such as who holds it and how many wait} */
  @Override
  public String toString() {
    String state;
    try {
      state = snapshot().summary();
    } catch (IllegalStateException tableIsClosed) {
      state = "closed";
    }
    return "KeyLock[" + table.path() + ", " + KeySnapshot.quoted(key()) + ", " + state + "]";
  }

  boolean acquire(boolean reader, long timeout, boolean interruptible, BooleanSupplier abort) {
    return enter(reader, table.handle.policy(), timeout, interruptible, abort);
  }

  boolean barge(boolean reader) {
    return enter(reader, null, 0, false, Wait.NEVER);
  }

  boolean acquireInterruptibly(boolean reader, long time, TimeUnit unit)
      throws InterruptedException {
    Objects.requireNonNull(unit, "unit");
    if (!Thread.interrupted()) {
      if ((!reader && tryAcquireIdle()) || acquire(reader, unit.toNanos(time), true, Wait.NEVER)) {
        return true;
      }
      if (!Thread.interrupted()) {
        return false;
      }
    }
    throw new InterruptedException();
  }

  void releaseRead() {
    table.require(key, KeyHolder.DROP_READ);
  }

  private boolean isMarked(@Nullable KeyHolder holder) {
    if (holder != null && holder.holdsAny()) {
      return table.keys.isMarked(key);
    }
    return table.handle.read(mapped -> table.keys.isMarked(key));
  }

  private boolean tryAcquireIdle() {
    try {
      KeyHolder holder = own();
      return holder != null && holder.tryAcquireIdle(LockFile.constant(words), closed, key);
    } catch (Throwable thrown) {
      table.handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  private boolean enter(
      boolean reader,
      @Nullable Policy policy,
      long timeout,
      boolean interruptible,
      BooleanSupplier abort) {
    try {
      int outcome =
          table.holder().acquire(key, reader, closed, policy, timeout, interruptible, abort);
      if (outcome != KeyHolder.TAKEN) {
        table.explain(outcome);
      }
      return outcome == KeyHolder.TAKEN;
    } catch (Throwable thrown) {
      table.handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  private @Nullable KeyHolder own() {
    KeyHolder holder = recent;
    return holder != null && holder.isOfCallingThread() ? holder : search();
  }

  private @Nullable KeyHolder search() {
    KeyHolder found = table.findHolder();
    // Threads that take turns must not fight over the field's cache line.
    if (found != null && (recent == null || found.isSampled())) {
      recent = found;
    }
    return found;
  }

  private LockFile file() {
    return table.handle.lock().lockFile();
  }

  private record BothSides(Lock readLock, Lock writeLock) implements ReadWriteLock {}
}

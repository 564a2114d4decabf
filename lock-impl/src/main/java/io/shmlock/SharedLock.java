package io.shmlock;

import io.shmlock.internal.handle.LockCondition;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.function.BooleanSupplier;

/**
 * A reentrant lock that the JVMs of one host share through a memory-mapped file.
 *
 * <pre>{@code
 * try (SharedLock lock = SharedLock.open(Path.of("/dev/shm/orders.lock"))) {
 *   if (lock.tryLock(50, TimeUnit.MICROSECONDS)) {
 *     try {
 *       if (lock.previousOwnerDied()) {
 *         book.rollBack();
 *         lock.markConsistent();
 *       }
 *       book.add(order);
 *     } finally {
 *       lock.unlock();
 *     }
 *   }
 * }
 * }</pre>
 *
 * <p>It keeps the contract of {@link java.util.concurrent.locks.ReentrantLock}: a thread owns it,
 * and what that thread wrote before {@link #unlock}, to the heap or to mapped memory, is visible to
 * the next holder in any process. Handles are thread-safe, and all handles to one file in one JVM
 * are the same lock.
 *
 * <p><b>Crashes.</b> If the holder's process or thread ends, the lock passes on and {@link
 * #previousOwnerDied} tells the successors. A holder that is only slow or stopped keeps the lock.
 *
 * <p><b>Readers.</b> This is the write side of a read-write lock, and {@link #readLock} the other.
 * A thread that has only a read hold can never get the write lock. So {@link #tryLock()} and a
 * timeout of zero return false at once, and the calls that would wait throw {@link
 * IllegalMonitorStateException}, as does {@code await} with a read hold.
 *
 * <p><b>Exceptions.</b> A call that acquires the lock and throws has not acquired it. Such calls
 * throw {@link IllegalStateException} once the handle is closed. If {@link #unlock} or {@code
 * await} ends in an {@link Error}, {@link #getHoldCount} tells what the thread holds. Any call
 * throws {@link java.io.UncheckedIOException} if it finds that the file was overwritten.
 */
public final class SharedLock extends FastPath implements Lock, AutoCloseable {
  /** Opens the lock of a file of any kind. The extent counts only if the file is created. */
  SharedLock(Path path, LockOptions options, Kind kind, long extent) throws IOException {
    super(path, options, kind, extent);
  }

  /**
   * Opens the lock in a file with the default options, and creates the file if it is absent.
   *
   * @param path a file on a local file system, best on tmpfs such as /dev/shm
   * @return a handle, which the caller closes
   * @throws IOException as for {@link #open(Path, LockOptions)}
   */
  public static SharedLock open(Path path) throws IOException {
    return open(path, LockOptions.defaults());
  }

  /**
   * Opens the lock in a file, and creates the file if it is absent or empty.
   *
   * @param path a file on a local file system, best on tmpfs such as /dev/shm
   * @param options the options
   * @return a handle, which the caller closes
   * @throws IOException if the file cannot be used, is not a lock file, or has no free member slot.
   *     The message names the path, the cause and the remedy, and the file is left as it was.
   */
  public static SharedLock open(Path path, LockOptions options) throws IOException {
    Objects.requireNonNull(path, "path");
    return new SharedLock(path, options, Kind.LOCK, 0);
  }

  /** Acquires the lock, however long that takes. An interrupt does not end the wait. */
  @Override
  public void lock() {
    acquire(Wait.FOREVER, TimeUnit.NANOSECONDS, false, Wait.NEVER);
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
      acquired = tryLock(Wait.FOREVER, TimeUnit.NANOSECONDS);
    }
  }

  /**
   * Acquires the lock if no live thread holds it, even if others are waiting for it. On a lock with
   * readers it also fails while another writer waits for them, if it collides with a reader's try,
   * and until the janitor of a reader whose thread has ended takes its hold back.
   *
   * @return true if the lock was acquired
   */
  @Override
  public boolean tryLock() {
    return barge();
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
    Objects.requireNonNull(unit, "unit");
    if (!Thread.interrupted()) {
      if (acquire(time, unit, true, Wait.NEVER)) {
        return true;
      }
      if (!Thread.interrupted()) {
        return false;
      }
    }
    throw new InterruptedException();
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
   * @param abort asked in the calling thread on entry, often while it spins, and every 16 ms while
   *     it sleeps. It must be quick and must not take this lock. What it throws, this call throws.
   * @return true if the lock was acquired, false if the wait was given up
   */
  public boolean lockUnless(BooleanSupplier abort) {
    return !abort.getAsBoolean() && acquire(Wait.FOREVER, TimeUnit.NANOSECONDS, false, abort);
  }

  /**
   * Releases one hold. It works on a closed handle too.
   *
   * @throws IllegalMonitorStateException if the calling thread does not hold the lock
   */
  @Override
  public void unlock() {
    release();
  }

  /** {@return the read side, which costs nothing until it is first acquired} */
  public ReadLock readLock() {
    return readLock;
  }

  /** {@return this lock as the write side, with {@link #readLock} as the read side} */
  public ReadWriteLock asReadWriteLock() {
    return new BothSides(readLock, this);
  }

  /**
   * Tells a writer or a reader whether an earlier holder died inside the lock, and may have left
   * the data half changed. It stays true, for every later holder, until one calls {@link
   * #markConsistent}.
   *
   * @return true if the data needs a look
   */
  public boolean previousOwnerDied() {
    return isInconsistent();
  }

  /**
   * Declares the data sound, so that {@link #previousOwnerDied} is false again.
   *
   * @throws IllegalMonitorStateException if the calling thread does not hold the lock
   */
  public void markConsistent() {
    handle.markConsistent();
  }

  /**
   * Returns a new condition for the threads of this JVM. It behaves as {@link #condition} does, but
   * has no name and counts against no limit.
   *
   * @return the condition
   */
  @Override
  public Condition newCondition() {
    return handle.condition(null);
  }

  /**
   * Returns the condition of this name, which is the same in every process that uses the lock.
   *
   * <p>Signals reach a JVM's waiters oldest first, and go round the JVMs that wait. If a holder
   * dies, or a process dies with a signal that it has not acted on, all waiters wake, so wait in a
   * loop. {@code await} returns or throws with the lock held as often as before, unless the file is
   * damaged. If the handle is closed before a signal comes, it throws {@link
   * IllegalStateException}. Keep the result: each call hashes the name.
   *
   * @param name 1 to 112 bytes of UTF-8. A file holds 32 names, and keeps them for good.
   * @return the condition
   * @throws IllegalArgumentException if the name is empty, too long or has a NUL
   * @throws IllegalStateException if the file has 32 other names
   */
  public Condition condition(String name) {
    return handle.condition(Objects.requireNonNull(name, "name"));
  }

  /** {@return whether a live writer of any process holds the lock} It is meant for monitoring. */
  public boolean isLocked() {
    return handle.isLocked();
  }

  /** {@return whether the calling thread holds the lock} */
  public boolean isHeldByCurrentThread() {
    return handle.holdCount() > 0;
  }

  /** {@return how many holds the calling thread has, through any handle} */
  public int getHoldCount() {
    return handle.holdCount();
  }

  /** {@return how many read holds the calling thread has, through any handle} */
  public int getReadHoldCount() {
    return handle.readHoldCount();
  }

  /** {@return about how many read holds the threads of all live processes have} */
  public int getReadLockCount() {
    return snapshot().readHolds();
  }

  /** {@return whether a thread of any live process is queued} It is meant for monitoring. */
  public boolean hasQueuedThreads() {
    return getQueueLength() > 0;
  }

  /** {@return about how many threads of all live processes are queued} */
  public int getQueueLength() {
    return snapshot().queueLength();
  }

  /**
   * Tells whether a thread of this JVM is queued for the lock. A thread that has been signalled is
   * queued from then on. It is meant for monitoring.
   *
   * @param thread the thread
   * @return true if it is queued
   */
  public boolean hasQueuedThread(Thread thread) {
    return handle.hasQueued(Objects.requireNonNull(thread, "thread"));
  }

  /**
   * Tells whether a thread of any live process awaits a signal of a condition.
   *
   * @param condition one of this lock's, through any handle
   * @return true if one does
   * @throws IllegalMonitorStateException if the calling thread does not hold the lock
   * @throws IllegalArgumentException if the condition is not one of this lock's
   */
  public boolean hasWaiters(Condition condition) {
    return getWaitQueueLength(condition) > 0;
  }

  /**
   * Counts the threads of all live processes that await a signal of a condition. A wait can time
   * out at any moment, so this is meant for monitoring.
   *
   * @param condition one of this lock's, through any handle
   * @return how many there are
   * @throws IllegalMonitorStateException if the calling thread does not hold the lock
   * @throws IllegalArgumentException if the condition is not one of this lock's
   */
  public int getWaitQueueLength(Condition condition) {
    return ownCondition(condition).waitQueueLength();
  }

  /** {@return whether this handle keeps strict turns, which it does with a patience of zero} */
  public boolean isFair() {
    return handle.isStrict();
  }

  /** {@return the holder, waiters, members and counters as they are about now} */
  public LockSnapshot snapshot() {
    return handle.read(SnapshotReader::read);
  }

  /**
   * Checks that the path still leads to this lock. If a cleaner or a script has deleted or replaced
   * the file, its members still exclude each other, but nobody can join them.
   *
   * @throws IOException if the file was deleted, renamed, replaced, truncated or overwritten
   */
  public void checkFile() throws IOException {
    handle.read(
        file -> {
          file.checkInPlace(path);
          return file;
        });
  }

  /** {@return the absolute path under which this handle was opened} */
  public Path path() {
    return path;
  }

  /**
   * Closes this handle, at once and from any thread. Threads that wait through it get an {@link
   * IllegalStateException}. A thread that holds the lock keeps it until it unlocks or ends. The JVM
   * gives up its member slot when its last handle is closed and its last holder has left. The file
   * stays. Closing twice does nothing, and a handle that is garbage collected is closed.
   */
  @Override
  public void close() {
    // First, so that a failure halfway leaves no way into a closed handle.
    forgoOnBothSides();
    handle.close();
  }

  /** {@return the path and the state, such as who holds the lock and how many wait} */
  @Override
  public String toString() {
    String state;
    try {
      state = snapshot().summary();
    } catch (IllegalStateException closed) {
      state = "closed";
    }
    return "SharedLock[" + path + ", " + state + "]";
  }

  @Override
  void handleOwnerDeath(LockOptions options) {
    options.ownerDeathHandler().accept(this);
  }

  private record BothSides(Lock readLock, Lock writeLock) implements ReadWriteLock {}

  private LockCondition ownCondition(Condition condition) {
    if (Objects.requireNonNull(condition, "condition") instanceof LockCondition own
        && handle.owns(own)) {
      return own;
    }
    throw new IllegalArgumentException(path + ": the condition is not one of this lock's");
  }
}

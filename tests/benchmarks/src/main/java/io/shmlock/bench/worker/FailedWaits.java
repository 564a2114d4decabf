package io.shmlock.bench.worker;

import io.shmlock.SharedLock;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;

/** Waits for a lock that somebody else holds throughout, and times how late they end. */
final class FailedWaits {
  /** A signal comes at random in this range, so at any point of a waiter's sleep. */
  private static final long EARLIEST_SIGNAL = TimeUnit.MILLISECONDS.toNanos(2);

  private static final long LATEST_SIGNAL = TimeUnit.MILLISECONDS.toNanos(22);

  /** One wait, which tells whether it got the lock. */
  private interface Attempt {
    boolean acquires() throws InterruptedException;
  }

  private final Lock lock;
  private final Histogram lateness = Reply.newHistogram();
  private long due;
  private long early;
  private long overlaps;

  FailedWaits(Lock lock) {
    this.lock = lock;
  }

  Reply timeOut(long attempts, long timeout) throws InterruptedException {
    return repeat(attempts, timeout, () -> lock.tryLock(timeout, TimeUnit.NANOSECONDS));
  }

  Reply giveUp(long attempts, long delay) throws InterruptedException {
    BooleanSupplier isDue = () -> System.nanoTime() - due >= 0;
    return repeat(attempts, delay, () -> ((SharedLock) lock).lockUnless(isDue));
  }

  Reply interrupt(long attempts) throws InterruptedException, ExecutionException {
    for (long attempt = 0; attempt < attempts; attempt++) {
      signal(this::acquiresUnlessInterrupted, Thread::interrupt);
    }
    return reply();
  }

  Reply abort(long attempts) throws InterruptedException, ExecutionException {
    for (long attempt = 0; attempt < attempts; attempt++) {
      AtomicBoolean raised = new AtomicBoolean();
      signal(() -> ((SharedLock) lock).lockUnless(raised::get), waiter -> raised.set(true));
    }
    return reply();
  }

  /** One attempt is not counted: a thread's first use of a lock sets up its place there. */
  private Reply repeat(long attempts, long nanos, Attempt attempt) throws InterruptedException {
    once(nanos, attempt);
    lateness.reset();
    long start = System.nanoTime();
    long cpuBefore = Meters.cpuNanos();
    long bytesBefore = Meters.allocatedBytes();
    for (long made = 0; made < attempts; made++) {
      once(nanos, attempt);
    }
    long bytes = Meters.allocatedBytes() - bytesBefore;
    long cpu = Meters.cpuNanos() - cpuBefore;
    long elapsed = System.nanoTime() - start;
    return reply().with("bytes", bytes).with("cpu", cpu).with("elapsed", elapsed);
  }

  private void once(long nanos, Attempt attempt) throws InterruptedException {
    due = System.nanoTime() + nanos;
    record(endOf(attempt) - due);
  }

  private void signal(Attempt attempt, Consumer<Thread> signal)
      throws InterruptedException, ExecutionException {
    Callable<Long> waiting = () -> endOf(attempt);
    FutureTask<Long> end = new FutureTask<>(waiting);
    Thread waiter = new Thread(end, "waiter");
    waiter.start();
    LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(EARLIEST_SIGNAL, LATEST_SIGNAL));
    long sent = System.nanoTime();
    signal.accept(waiter);
    record(end.get() - sent);
    waiter.join();
  }

  private long endOf(Attempt attempt) throws InterruptedException {
    boolean acquired = attempt.acquires();
    long end = System.nanoTime();
    if (acquired) {
      overlaps++;
      lock.unlock();
    }
    return end;
  }

  @SuppressWarnings("LockNotBeforeTry") // The caller unlocks.
  private boolean acquiresUnlessInterrupted() {
    try {
      lock.lockInterruptibly();
      return true;
    } catch (InterruptedException expected) {
      return false;
    }
  }

  private void record(long late) {
    if (late < 0) {
      early++;
    }
    lateness.recordValue(Math.max(0, late));
  }

  private Reply reply() {
    return new Reply().with("early", early).with("overlaps", overlaps).with("times", lateness);
  }
}

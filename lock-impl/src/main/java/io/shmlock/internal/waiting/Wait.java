package io.shmlock.internal.waiting;

import io.shmlock.layout.Host;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * One thread's wait: its deadline, its abort signal, and its way of passing the time. A thread
 * reuses one instance, so waiting allocates nothing.
 *
 * <p>User code runs in here, in the middle of the protocol. What it throws is kept, counts as the
 * abort signal, and is thrown by {@link #rethrowFailure} after the thread has left the queue.
 */
public final class Wait {
  public static final long FOREVER = Long.MAX_VALUE;

  /** The abort signal of a wait that has none. A first lambda would slow a JVM's first open. */
  @SuppressWarnings("UnnecessaryAnonymousClass")
  public static final BooleanSupplier NEVER =
      new BooleanSupplier() {
        @Override
        public boolean getAsBoolean() {
          return false;
        }
      };

  /** Linux ends a timed sleep this late by default, so the last stretch to a deadline is spun. */
  private static final long TIMER_SLACK_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

  /** For so long a thread sleeps on the futex itself, which saves the relay's wake-up. */
  private static final long DIRECT_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** A wait that need not hear an interrupt parks only for the sake of thread dumps. */
  private static final long UNINTERRUPTIBLE_DIRECT_NANOS = TimeUnit.MILLISECONDS.toNanos(16);

  private static final Pace NO_PACE = new Pace(Rest.FUTEX, null, Tuning.SHARED_CORES, 0);

  private final Host host;
  private final Thread thread = Thread.currentThread();

  private Pace pace = NO_PACE;
  private @Nullable CloseFlag closed;
  private @Nullable Supplier<Object> blocker;
  private BooleanSupplier abort = NEVER;
  private boolean interruptible;
  private long timeout;
  private long start;
  private long elapsed;
  private long nextPatrol;
  private int spinsLeft;
  private boolean patrolled;
  private boolean givenUp;
  private boolean interruptOwed;
  private @Nullable FutexRelay relay;
  private @Nullable Throwable failure;

  /** Makes the calling thread's wait. */
  public Wait(Host host) {
    this.host = host;
  }

  /** Starts a wait that only its timeout ends. */
  public Wait begin(Pace pace, long timeoutNanos) {
    this.pace = pace;
    interruptible = false;
    timeout = Math.max(0, timeoutNanos);
    start = host.nanoTime();
    elapsed = 0;
    nextPatrol = Math.min(pace.tuning().sliceNanos(), timeout / 2);
    spinsLeft = 0;
    patrolled = false;
    givenUp = false;
    return this;
  }

  /** Lets an interrupt end this wait, or not. */
  public Wait interruptible(boolean interruptible) {
    this.interruptible = interruptible;
    return this;
  }

  /** Lets a signal end this wait. It is polled at least once a slice. */
  public Wait unless(BooleanSupplier abort) {
    this.abort = abort;
    return this;
  }

  /** Lets the closing of a handle end this wait. */
  public Wait until(CloseFlag closed) {
    this.closed = closed;
    return this;
  }

  /** Says what a thread dump shows the thread parked on. */
  public Wait on(Supplier<Object> blocker) {
    this.blocker = blocker;
    return this;
  }

  /** Ends the wait, and gives back an interrupt that parking had to hide. It can be repeated. */
  public void end() {
    pace = NO_PACE;
    abort = NEVER;
    closed = null;
    if (interruptOwed) {
      interruptOwed = false; // An override that throws would do so at each repeat.
      try {
        thread.interrupt();
      } catch (VirtualMachineError cutShort) {
        interruptOwed = true;
        throw cutShort;
      }
    }
    FutexRelay last = relay;
    if (last != null) {
      relay = null;
      last.cancel(thread);
    }
  }

  /** Gives the wait up, and keeps the first cause for {@link #rethrowFailure}. */
  public void fail(Throwable thrown) {
    if (failure == null) {
      failure = thrown;
    }
    givenUp = true;
  }

  public boolean hasFailed() {
    return failure != null;
  }

  public void forgetFailure() {
    failure = null;
  }

  /** Throws what made the wait fail, if anything. */
  public void rethrowFailure() {
    Throwable thrown = failure;
    if (thrown != null) {
      failure = null;
      Wait.<RuntimeException>rethrow(thrown);
    }
  }

  /** Code in another JVM language can throw a checked exception that it has not declared. */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void rethrow(Throwable thrown) throws T {
    throw (T) thrown;
  }

  public Pace pace() {
    return pace;
  }

  /** When the wait began, on the host's clock. */
  public long start() {
    return start;
  }

  /** Reads the host's clock, and nothing else. */
  public long now() {
    return host.nanoTime();
  }

  public long timeout() {
    return timeout;
  }

  /** The nanoseconds from the start to the last {@link #shouldGiveUp}. */
  public long elapsed() {
    return elapsed;
  }

  /** Reads the clock and every abort signal. Once true, it stays true. */
  public boolean shouldGiveUp() {
    if (!givenUp) {
      elapsed = host.nanoTime() - start;
      givenUp =
          hasTimedOut()
              || (interruptible && thread.isInterrupted())
              || (closed != null && closed.isSet())
              || isAborted();
    }
    return givenUp;
  }

  /** Tells whether the wait has been given up, without looking at the signals again. */
  public boolean isGivenUp() {
    return givenUp;
  }

  /** Tells whether neither a timeout nor an abort signal will end this wait. */
  public boolean isEndless() {
    return timeout == FOREVER && abort == NEVER;
  }

  /** Tells whether the timeout is over a slice, and so leaves time for others to be scheduled. */
  public boolean isLong() {
    return timeout > pace.tuning().sliceNanos();
  }

  public boolean hasTimedOut() {
    return elapsed >= timeout;
  }

  /** Returns true once a slice, and halfway through a wait that is shorter than that. */
  public boolean isPatrolDue() {
    if (elapsed < nextPatrol) {
      return false;
    }
    nextPatrol = elapsed + pace.tuning().sliceNanos();
    patrolled = true;
    return true;
  }

  public boolean hasPatrolled() {
    return patrolled;
  }

  /** Grants a fresh round of spins, for a new thing to wait for. */
  public void renewSpins() {
    spinsLeft = pace.tuning().spins();
    IdleStrategy idle = pace.idle();
    if (idle != null) {
      try {
        idle.reset();
      } catch (Throwable thrown) {
        fail(thrown);
      }
    }
  }

  /** Lets a moment pass and returns true, or returns false if it is time to sleep. */
  public boolean spin() {
    IdleStrategy idle = pace.idle();
    if (idle != null) {
      try {
        if (hideInterrupt()) {
          idle.idle();
        }
      } catch (Throwable thrown) {
        fail(thrown);
      }
      return true;
    }
    if (spinsLeft > 0) {
      spinsLeft--;
    } else if (pace.rest() != Rest.SPIN && timeout - elapsed > TIMER_SLACK_NANOS) {
      return false;
    }
    host.pause();
    return true;
  }

  public void yieldProcessor() {
    host.yieldProcessor();
  }

  /** Leaves the holder its cache line for so many moments. */
  public void pause(long moments) {
    for (long pause = moments * pace.tuning().pausesPerLook(); pause > 0; pause--) {
      host.pause();
    }
  }

  /** Sleeps on a word of the file as {@link Host#sleep} does, until the next patrol at most. */
  public void sleep(int offset, int expected, int mask, long limitNanos) {
    sleepFor(offset, expected, mask, Math.min(limitNanos, nextPatrol - elapsed));
  }

  /**
   * As {@link #sleep}, for a thread that is sure to be woken. If it has no signal to poll, it
   * sleeps through its patrols.
   */
  public void doze(int offset, int expected, int mask, long limitNanos) {
    if (abort == NEVER) {
      sleepFor(offset, expected, mask, limitNanos);
    } else {
      sleep(offset, expected, mask, limitNanos);
    }
  }

  /** Parks until another thread of this JVM unparks this one, or a signal needs a look. */
  public void park(long limitNanos) {
    if (!hideInterrupt()) {
      return;
    }
    long nanos = Math.min(limitNanos, sleepableNanos());
    LockSupport.parkNanos(
        blocker == null ? this : blocker.get(),
        abort == NEVER ? nanos : Math.min(nanos, pace.tuning().sliceNanos()));
  }

  /**
   * Clears an interrupt that does not end this wait, since no park would last. Returns false if the
   * abort signal, which may be looking for it, has ended the wait first.
   */
  private boolean hideInterrupt() {
    if (!interruptible && thread.isInterrupted()) {
      if (!givenUp && isAborted()) {
        givenUp = true;
        return false;
      }
      interruptOwed |= Thread.interrupted();
    }
    return true;
  }

  private void sleepFor(int offset, int expected, int mask, long limitNanos) {
    long nanos = Math.min(limitNanos, sleepableNanos());
    if (nanos <= 0) {
      return;
    }
    long direct = interruptible ? DIRECT_NANOS : UNINTERRUPTIBLE_DIRECT_NANOS;
    if (pace.rest() != Rest.PARK && elapsed < direct) {
      host.sleep(offset, expected, mask, Math.min(nanos, direct));
      return;
    }
    relay = FutexRelay.sleep(relay, host, offset, expected, mask);
    if (relay != null) {
      park(nanos);
    } else if (pace.rest() == Rest.PARK) {
      park(Math.min(nanos, DIRECT_NANOS));
    } else {
      host.sleep(offset, expected, mask, Math.min(nanos, pace.tuning().sliceNanos()));
    }
  }

  private long sleepableNanos() {
    return timeout - elapsed - TIMER_SLACK_NANOS;
  }

  private boolean isAborted() {
    try {
      return abort.getAsBoolean();
    } catch (Throwable thrown) {
      fail(thrown);
      return true;
    }
  }
}

package io.shmlock.internal.waiting;

import io.shmlock.layout.Host;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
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

  /** The abort signal of a wait that has none. */
  public static final BooleanSupplier NEVER = () -> false;

  /** Linux ends a timed sleep this late by default, so the last stretch to a deadline is spun. */
  private static final long TIMER_SLACK_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

  private static final long SHORTEST_POLL_NANOS = TimeUnit.MICROSECONDS.toNanos(10);

  /** A polling thread parks for this fraction of the time that it has awaited one thing. */
  private static final int POLL_DIVISOR = 8;

  /** A doze ends before the stall limit, in case the holder dies on its way to the wake-up. */
  private static final int SLICES_IN_A_DOZE = 4;

  private static final long NOT_POLLING = -1;

  private final Host host;

  private Pace pace = new Pace(Rest.FUTEX, null, Tuning.SHARED_CORES, 0);
  private BooleanSupplier closed = NEVER;
  private BooleanSupplier abort = NEVER;
  private boolean interruptible;
  private boolean greedy;
  private long timeout;
  private long start;
  private long elapsed;
  private long pollingSince;
  private long nextPatrol;
  private int spinsLeft;
  private boolean patrolled;
  private boolean givenUp;
  private boolean interruptOwed;
  private boolean inUserCode;
  private @Nullable Throwable failure;

  public Wait(Host host) {
    this.host = host;
  }

  /** Starts a wait that only its timeout ends. */
  public Wait begin(Pace pace, long timeoutNanos) {
    this.pace = pace;
    closed = NEVER;
    abort = NEVER;
    interruptible = false;
    greedy = false;
    timeout = Math.max(0, timeoutNanos);
    start = host.nanoTime();
    elapsed = 0;
    pollingSince = NOT_POLLING;
    nextPatrol = Math.min(pace.tuning().sliceNanos(), timeout / 2);
    spinsLeft = 0;
    patrolled = false;
    givenUp = false;
    failure = null;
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

  /** Lets a flag end this wait. Whoever sets it must unpark the thread. */
  public Wait until(BooleanSupplier closed) {
    this.closed = closed;
    return this;
  }

  /** Says whether the thread does next to nothing but take the lock. */
  public Wait greedy(boolean greedy) {
    this.greedy = greedy && timeout == FOREVER && pace.rest() == Rest.FUTEX && !pace.isStrict();
    return this;
  }

  /** Tells whether the thread is greedy, and can afford to sleep through another's turn. */
  public boolean isGreedy() {
    return greedy;
  }

  /** Ends the wait, and gives back an interrupt that parking had to hide. */
  public void end() {
    abort = NEVER;
    if (interruptOwed) {
      interruptOwed = false;
      Thread.currentThread().interrupt();
    }
  }

  /** Throws what user code threw during the wait, if anything. */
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

  /** Tells whether the thread is inside its abort signal or idle strategy. */
  public boolean isInUserCode() {
    return inUserCode;
  }

  public Pace pace() {
    return pace;
  }

  /** When the wait began, on the host's clock. */
  public long start() {
    return start;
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
              || (interruptible && Thread.currentThread().isInterrupted())
              || closed.getAsBoolean()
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

  /** Grants a fresh round of spins and of short polls, for a new thing to wait for. */
  public void renewSpins() {
    pollingSince = NOT_POLLING;
    spinsLeft = pace.tuning().spins();
    IdleStrategy idle = pace.idle();
    if (idle != null) {
      try {
        inUserCode = true;
        idle.reset();
      } catch (Throwable thrown) {
        fail(thrown);
      } finally {
        inUserCode = false;
      }
    }
  }

  /** Lets a moment pass and returns true, or returns false if it is time to sleep. */
  public boolean spin() {
    IdleStrategy idle = pace.idle();
    if (idle != null) {
      try {
        inUserCode = true;
        idle.idle();
      } catch (Throwable thrown) {
        fail(thrown);
      } finally {
        inUserCode = false;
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

  /** Leaves the holder its cache line for a moment. */
  public void pauseBetweenLooks() {
    for (int pause = 0; pause < pace.tuning().pausesPerLook(); pause++) {
      host.pause();
    }
  }

  /** Sleeps on a word of the file as {@link Host#sleep} does, until the next patrol at most. */
  public void sleep(int offset, int expected, int mask, long limitNanos) {
    long nanos = Math.min(Math.min(limitNanos, nextPatrol - elapsed), sleepableNanos());
    if (pace.rest() == Rest.PARK) {
      park(Math.min(nanos, nextPollNanos()));
    } else if (nanos > 0) {
      host.sleep(offset, expected, mask, nanos);
    }
  }

  /**
   * As {@link #sleep}, for a thread that is sure to be woken. If it has no signal to poll and has
   * waited a slice already, it sleeps through some patrols.
   */
  public void doze(int offset, int expected, int mask, long limitNanos) {
    long slice = pace.tuning().sliceNanos();
    if (interruptible || abort != NEVER || pace.rest() != Rest.FUTEX || elapsed < slice) {
      sleep(offset, expected, mask, limitNanos);
      return;
    }
    long nanos = Math.min(Math.min(limitNanos, SLICES_IN_A_DOZE * slice), sleepableNanos());
    if (nanos > 0) {
      host.sleep(offset, expected, mask, nanos);
    }
  }

  /** Parks until another thread of this JVM unparks this one, or a signal needs a look. */
  public void park(long limitNanos) {
    if (!interruptible && Thread.interrupted()) {
      interruptOwed = true;
    }
    long nanos = Math.min(limitNanos, sleepableNanos());
    LockSupport.parkNanos(
        this, abort == NEVER ? nanos : Math.min(nanos, pace.tuning().sliceNanos()));
  }

  /**
   * Time spent behind other threads does not count. If it did, a long line would make each of its
   * threads slow to notice its turn, and so grow longer still.
   */
  long nextPollNanos() {
    if (pollingSince == NOT_POLLING) {
      pollingSince = elapsed;
    }
    return Math.max(SHORTEST_POLL_NANOS, (elapsed - pollingSince) / POLL_DIVISOR);
  }

  private long sleepableNanos() {
    return timeout - elapsed - TIMER_SLACK_NANOS;
  }

  private boolean isAborted() {
    try {
      inUserCode = true;
      return abort.getAsBoolean();
    } catch (Throwable thrown) {
      fail(thrown);
      return true;
    } finally {
      inUserCode = false;
    }
  }

  private void fail(Throwable thrown) {
    if (failure == null) {
      failure = thrown;
    }
    givenUp = true;
  }
}

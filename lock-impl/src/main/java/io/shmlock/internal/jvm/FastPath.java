package io.shmlock.internal.jvm;

import io.shmlock.internal.gate.Gate;
import io.shmlock.layout.Words;
import org.jspecify.annotations.Nullable;

/**
 * Takes and frees an idle lock for the thread that had it last. When a method returns false it has
 * changed nothing, and the {@link Handle} does the job.
 *
 * <p>A CAS makes the processor load everything anew, and each reference on the way to the gate then
 * adds a third of a CAS to the cost. So the caller keeps the seat and the words in fields of its
 * own, and passes them in.
 */
public final class FastPath {
  private FastPath() {}

  /** Acquires the lock if {@code seat} is the caller's and the gate is idle. */
  public static boolean acquire(Handle handle, @Nullable Seat seat, Words words) {
    if (seat == null || seat.thread != Thread.currentThread() || seat.state != Seat.IDLE) {
      return false;
    }
    seat.publishState(Seat.WAITING);
    if (handle.isClosed() || !Gate.tryTakeIdle(words, seat.idleGate, seat.identity)) {
      handle.leave(seat);
      return false;
    }
    seat.state = 1;
    try {
      handle.confirmCas(words);
      // Read once, since another thread may outdate it.
      long count = seat.acquisitions;
      if (Turn.isLookDue(count)) {
        return handle.recordHoldOrRetreat(seat);
      }
      seat.acquisitions = count + 1;
      words.setRelease(seat.acquisitionsOffset, count + 1);
    } catch (StackOverflowError uncounted) {
      // If the lock is held, the caller must learn that, and so must whoever finds that the thread
      // has ended. No call is possible here.
      Seat previous = handle.turnstile.lastHolder;
      if (seat.state > 0 && previous != seat) {
        if (previous != null) {
          previous.acquisitions = Seat.OUTDATED;
        }
        handle.turnstile.lastHolder = seat;
      }
      return seat.state > 0;
    }
    return true;
  }

  /**
   * Releases the lock if {@code seat} is the caller's, holds it once, and the gate has no flags.
   */
  public static boolean release(Handle handle, @Nullable Seat seat, Words words) {
    if (seat == null
        || seat.thread != Thread.currentThread()
        || seat.state != 1
        || !Gate.tryReleaseIdle(words, seat.idleGate, seat.identity)) {
      return false;
    }
    // The CAS orders this store. If it races with a close, the janitor unmaps the file.
    seat.state = Seat.IDLE;
    if (handle.isClosed()) {
      handle.leave(seat);
    }
    return true;
  }

  /** Returns the seat to pass in from now on, given the last one. The caller holds the lock. */
  public static @Nullable Seat next(Handle handle, @Nullable Seat seat) {
    Seat own = seat != null && seat.thread == Thread.currentThread() ? seat : handle.seat();
    return handle.mustAvoidFastPath(own) ? null : own;
  }
}

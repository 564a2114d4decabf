package io.shmlock.internal.jvm;

/**
 * How long a greedy thread has been overtaking the queue. The head should end that by reserving the
 * gate, but the scheduler may have put it behind this very thread. So the thread keeps time too.
 */
final class Turn {
  /** A power of two. A greedy thread makes so many passages in a fraction of a millisecond. */
  static final int PASSAGES_PER_LOOK = 4096;

  private boolean overtaking;
  private long since;
  private boolean over;

  /** Tells whether a thread with this count of acquisitions must look for a queue. */
  static boolean isLookDue(long count) {
    return (count & (PASSAGES_PER_LOOK - 1)) == 0;
  }

  /** Notes a look that has found a queue, and returns whether the turn is over. */
  boolean overtakes(long now, long patienceNanos) {
    if (!overtaking) {
      overtaking = true;
      since = now;
    }
    over = now - since >= patienceNanos;
    return over;
  }

  boolean isOver() {
    return over;
  }

  /** Notes that the queue is gone, or that the thread has joined it. */
  void restart() {
    overtaking = false;
    over = false;
  }
}

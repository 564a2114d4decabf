package io.shmlock.internal.fairness;

import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Wait;

/**
 * Bounds how many passages a tight loop makes in a row while others want the lock. With more
 * threads than cores nothing else does: a head that has no processor cannot reserve the gate, and
 * brief waits do not queue. So the thread counts for itself, and then gives up its processor.
 */
public final class Tenure {
  /** About half a millisecond. Shorter tenures lose more of their time to wake-ups. */
  static final int PASSAGES = 1 << 16;

  /** Long enough for a thread that has been woken to start running. */
  private static final long NAP_NANOS = 100_000;

  private boolean running;
  private int passagesLeft;

  /** Whether the loop has had to wait during this tenure. */
  private boolean contested;

  public boolean isRunning() {
    return running;
  }

  public boolean isOver() {
    return running && passagesLeft == 0;
  }

  /** Counts a passage. Returns false if the tenure is over, or there is none. */
  public boolean trySpend() {
    if (passagesLeft == 0) {
      return false;
    }
    passagesLeft--;
    return true;
  }

  /**
   * Follows the start of a writer's wait. In a tight loop, that begins a tenure, or steps aside if
   * one is over and others have wanted the lock. The thread sleeps only for those in the queue,
   * since a yield is free where every thread has a core.
   */
  public void waitBegan(Wait wait, boolean tight, boolean othersAreQueued) {
    if (!tight || !mayStepAside(wait)) {
      return;
    }
    if (!running) {
      start();
    } else if (passagesLeft > 0) {
      contested = true;
    } else if (contested || othersAreQueued) {
      start();
      if (othersAreQueued && wait.timeout() / 3 > NAP_NANOS) {
        wait.park(NAP_NANOS);
      } else {
        wait.yieldProcessor();
      }
      wait.shouldGiveUp(); // It reads the clock, so the time counts as waiting.
    }
  }

  /**
   * Follows a slow acquisition, and ends a tenure that has not been renewed or cannot be counted.
   */
  public void settle(boolean countable) {
    if (!countable || passagesLeft == 0) {
      running = false;
      passagesLeft = 0;
    }
  }

  /** A thread that spins or idles by its own choice keeps its processor. */
  private static boolean mayStepAside(Wait wait) {
    Rest rest = wait.pace().rest();
    return (rest == Rest.FUTEX || rest == Rest.PARK) && wait.timeout() > 0 && !wait.isGivenUp();
  }

  private void start() {
    running = true;
    passagesLeft = PASSAGES;
    contested = false;
  }
}

package io.shmlock.internal.fairness;

import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Wait;

/**
 * Bounds how many passages a tight loop makes in a row while others want the lock. With more
 * threads than cores nothing else does: a head that has no processor cannot reserve the gate, and
 * brief waits do not queue. So the thread counts for itself, and then steps aside.
 */
public final class Tenure {
  /**
   * So many tenures follow the last sign of a rival. One that has no processor gives no sign, and
   * it is the one that needs the turn.
   */
  static final int RENEWALS = 4;

  private boolean running;
  private int passagesLeft;
  private int renewalsLeft;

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
   * Follows the start of a busy writer's wait. In a tight loop, that begins a tenure. If one is
   * over and can be renewed, the thread steps aside. Returns true if it must do so by going behind
   * those who are queued. Otherwise it has yielded, which is free where every thread has a core.
   */
  public boolean waitBegan(Wait wait, boolean tight, boolean othersAreQueued) {
    if (!mayStepAside(wait)) {
      return false;
    }
    boolean over = isOver();
    if (tight && (!over || othersAreQueued)) {
      renewalsLeft = RENEWALS;
    }
    if (tight && !running) {
      start(wait);
    }
    if (!over || renewalsLeft == 0) {
      return false;
    }
    renewalsLeft--;
    start(wait);
    // A virtual thread may be pinned to the carrier that those in the queue need.
    if (othersAreQueued && wait.isLong() && wait.pace().rest() == Rest.FUTEX) {
      return true;
    }
    wait.yieldProcessor();
    wait.shouldGiveUp(); // It reads the clock, so the time counts as waiting.
    return false;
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

  private void start(Wait wait) {
    passagesLeft = wait.pace().tuning().tenurePassages();
    running = true;
  }
}

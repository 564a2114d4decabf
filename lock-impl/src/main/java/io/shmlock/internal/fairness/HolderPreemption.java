package io.shmlock.internal.fairness;

import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;

/**
 * How a busy thread waits for a hold that has outlasted its spin. That holder has most likely lost
 * its processor. If all who run meanwhile queued, each would have to be woken, and each wake-up can
 * pre-empt another holder. So the thread stays at the gate, for about its patience, and yields.
 */
public final class HolderPreemption {
  /** A yield can give a whole time slice to other work, so a running thread first spins so long. */
  static final long SPIN_NANOS = 100_000;

  /** A yield during which the hold ends may last any time, so those are counted and not timed. */
  static final int MOST_STALLS = 4;

  private final Gate gate;

  private long nanosLeft;
  private int stallsLeft;
  private boolean yields;
  private long hold;
  private long heldSince;

  HolderPreemption(Gate gate) {
    this.gate = gate;
  }

  /** A wait with a short timeout sleeps instead, since no timer ends a yield. */
  static boolean suits(Wait wait) {
    return wait.pace().rest() == Rest.FUTEX && wait.isLong();
  }

  /**
   * Starts a wait.
   *
   * @param justScheduled whether the thread may be the one that has displaced the holder
   */
  void waitBegan(Pace pace, boolean justScheduled) {
    nanosLeft = pace.stayNanos();
    stallsLeft = MOST_STALLS;
    yields = justScheduled;
    hold = Gate.NO_HOLD;
  }

  /** Notes the hold halfway through a spin. Sooner, that would cost most waits a cache miss. */
  void watch(long seen, Wait wait) {
    hold = gate.holdOf(seen);
    heldSince = wait.elapsed();
  }

  /**
   * Follows a spin that has failed, and waits while the noted hold lasts. Returns false if the
   * thread must queue, and true if it should look at the gate anew, even if it has given up.
   */
  boolean outlast(Wait wait) {
    long seen = gate.read();
    if (stallsLeft == 0 || wait.isGivenUp() || !isWatched(seen)) {
      return false;
    }
    stallsLeft--;
    do {
      nanosLeft -= wait.elapsed() - heldSince;
      heldSince = wait.elapsed();
      if (nanosLeft <= 0
          || GateWord.has(seen, GateWord.RESERVED)
          || gate.isProvenDeadByToken(seen)) {
        return false;
      }
      yields |= wait.elapsed() >= SPIN_NANOS;
      if (yields) {
        wait.yieldProcessor();
      } else {
        wait.pause(1);
      }
      seen = gate.read();
    } while (!wait.shouldGiveUp() && isWatched(seen));
    return true;
  }

  private boolean isWatched(long seen) {
    return GateWord.isHeld(seen) && gate.holdOf(seen) == hold;
  }
}

package io.shmlock.internal.fairness;

import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Words;

/**
 * One thread's turns at a gate. Two threads in tight loops would snatch it from each other every
 * few passages, at a few cache misses each time. So such a thread, once it has lost the gate,
 * leaves it to the winner for a quantum, as long as the winner keeps using it.
 */
public final class Quantum {
  /** A loop is tight if a passage of it takes less than moving the gate to another core. */
  private static final long TIGHT_NANOS_PER_PASSAGE = 200;

  private static final long QUANTUM_NANOS = 16_000;

  /** Each look during a quantum costs the winner a cache miss, so they come far apart. */
  private static final long MOMENTS_PER_LOOK = 32;

  private static final int LOOKS_FOR_A_USER = 16;

  private final Words words;

  private long lastWaitEnd;
  private boolean lastWaitFailed;
  private long passagesAtLastWait;
  private long passagesBetween;
  private long nanosBetween;

  public Quantum(Words words) {
    this.words = words;
  }

  /**
   * Starts a wait, by sitting out a quantum if one is due.
   *
   * @param gate the offset of a lock's gate, or of a key's
   * @param passages how many the thread has made in all
   */
  public void waitBegan(int gate, Wait wait, long passages) {
    passagesBetween = passages - passagesAtLastWait;
    nanosBetween = wait.start() - lastWaitEnd;
    passagesAtLastWait = passages;
    if (isTight()) {
      sitOut(gate, wait);
    }
  }

  /** Leaves a wait out of the thread's rate of passages. */
  public void waitEnded(Wait wait, boolean failed) {
    lastWaitEnd = wait.start() + wait.elapsed();
    lastWaitFailed = failed;
  }

  boolean isTight() {
    return wasFasterThan(TIGHT_NANOS_PER_PASSAGE);
  }

  /** Judges the thread's passages between its last wait and this one. */
  public boolean wasFasterThan(long nanosPerPassage) {
    return passagesBetween * nanosPerPassage > nanosBetween;
  }

  /** Tells whether this wait follows close on one that failed. */
  public boolean isRetry() {
    return lastWaitFailed && followsWithin(Barging.BRIEF_NANOS);
  }

  /** Tells whether this wait began at most so long after the last one ended. */
  boolean followsWithin(long nanos) {
    return nanosBetween <= nanos;
  }

  private void sitOut(int gate, Wait wait) {
    long quantum =
        Math.min(QUANTUM_NANOS, Math.min(wait.pace().patienceNanos(), wait.timeout() / 3));
    int mostLooks = wait.pace().tuning().gateLooks();
    for (int look = 1;
        look <= mostLooks && wait.elapsed() < quantum && isInUse(gate, wait);
        look++) {
      wait.pause(MOMENTS_PER_LOOK * look);
      if (wait.shouldGiveUp()) {
        return;
      }
    }
  }

  /** A thread in a tight loop is caught holding the gate within a few looks. */
  private boolean isInUse(int gate, Wait wait) {
    int looks = Math.min(LOOKS_FOR_A_USER, wait.pace().tuning().gateLooks());
    for (int look = 0; look < looks; look++) {
      if (GateWord.isHeld(words.get(gate))) {
        return true;
      }
      wait.pause(1);
    }
    return false;
  }
}

package io.shmlock.internal.keys;

import io.shmlock.internal.fairness.Barging;
import io.shmlock.internal.fairness.Quantum;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.KeyEntry;
import io.shmlock.layout.Words;

/**
 * How one thread paces its tries for a key before it joins a line. It gives way in two of the cases
 * of {@link Barging}: a tight loop leaves the key to the winner for a quantum, and a brief wait
 * that follows a failed one yields the processor.
 */
final class KeyBarging {
  private static final int LONGEST_PAUSE = 16;

  private final Wait wait;
  private final Quantum quantum;

  private boolean yields;

  KeyBarging(Words words, Wait wait) {
    this.wait = wait;
    this.quantum = new Quantum(words);
  }

  /**
   * Starts a wait for an entry, by sitting out a quantum if one is due.
   *
   * @param passages how many the thread has made on the fast path in all
   */
  void waitBegan(int entry, long passages) {
    quantum.waitBegan(KeyEntry.gate(entry), wait, passages);
    yields =
        quantum.isRetry()
            && wait.timeout() <= Barging.BRIEF_NANOS
            && wait.pace().rest() != Rest.SPIN;
  }

  void pauseBefore(int look) {
    if (yields) {
      wait.yieldProcessor();
    } else {
      wait.pause(Math.min(look, LONGEST_PAUSE));
    }
  }

  void waitEnded(boolean failed) {
    quantum.waitEnded(wait, failed);
  }
}

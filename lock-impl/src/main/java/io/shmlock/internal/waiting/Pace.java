package io.shmlock.internal.waiting;

import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * How one thread waits.
 *
 * @param idle the thread's own idle strategy, with {@link Rest#IDLE} alone
 * @param patienceNanos how long the thread lets newcomers overtake it once it is the head
 */
public record Pace(Rest rest, @Nullable IdleStrategy idle, Tuning tuning, long patienceNanos) {
  /** Tells whether the thread keeps strict turns: it neither overtakes nor is overtaken. */
  public boolean isStrict() {
    return patienceNanos == 0;
  }

  /** How long a thread that has reason to stay at the gate puts off queueing. */
  public long stayNanos() {
    return Math.min(patienceNanos, tuning.stayNanos());
  }
}

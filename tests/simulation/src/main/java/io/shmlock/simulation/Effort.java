package io.shmlock.simulation;

import java.time.Duration;
import java.util.Optional;

/**
 * How far a check goes.
 *
 * @param seed the first of its seeds
 * @param time how long it runs. Without one it does its own fixed amount, whatever the clock says.
 * @param mostSteps it starts no case after so many steps
 */
public record Effort(long seed, Optional<Duration> time, long mostSteps) {
  public static final Effort QUICK = new Effort(1, Optional.empty());

  /** A few cases of the quick run, with faults spread over the whole of a run. */
  public static final Effort SAMPLE = new Effort(1, Optional.empty(), 40_000);

  public Effort(long seed, Optional<Duration> time) {
    this(seed, time, Long.MAX_VALUE);
  }

  public boolean isSample() {
    return mostSteps < Long.MAX_VALUE;
  }
}

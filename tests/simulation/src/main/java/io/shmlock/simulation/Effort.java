package io.shmlock.simulation;

import java.time.Duration;
import java.util.Optional;

/**
 * How far a check goes.
 *
 * @param seed the first of its seeds
 * @param time how long it runs. Without one it does its own fixed amount, whatever the clock says.
 */
public record Effort(long seed, Optional<Duration> time) {
  public static final Effort QUICK = new Effort(1, Optional.empty());
}

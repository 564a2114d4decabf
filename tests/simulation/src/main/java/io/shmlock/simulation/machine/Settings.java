package io.shmlock.simulation.machine;

import io.shmlock.internal.waiting.Tuning;
import java.util.function.UnaryOperator;

/**
 * How a machine treats the lock.
 *
 * @param stepNanos how far each step moves the clock
 * @param timers whether the lock's sleeps and parks ever time out
 * @param tokens whether threads can bind tokens
 * @param tuning gives what the lock gets in place of each of its own tunings
 */
public record Settings(
    long stepNanos, boolean timers, boolean tokens, UnaryOperator<Tuning> tuning) {
  private static final long NEVER = Long.MAX_VALUE / 4;

  /** Switches off the patrols, and with them all recovery from stalls. */
  public static Tuning withoutPatrols(Tuning tuning) {
    return new Tuning(tuning.gateLooks(), tuning.pausesPerLook(), tuning.spins(), NEVER, NEVER);
  }

  /** Cuts the spins, which only repeat reads, so that short runs reach the queue and its sleeps. */
  public static Tuning withSpins(Tuning tuning, int spins) {
    return new Tuning(spins, spins, spins, tuning.sliceNanos(), tuning.stallNanos());
  }
}

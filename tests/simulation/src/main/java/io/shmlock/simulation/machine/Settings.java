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
 * @param storeBuffers whether release stores reach memory late
 * @param wakeNanos how long a thread takes to run again after a sleep or a park
 */
public record Settings(
    long stepNanos,
    boolean timers,
    boolean tokens,
    UnaryOperator<Tuning> tuning,
    boolean storeBuffers,
    long wakeNanos) {
  private static final long NEVER = Long.MAX_VALUE / 4;

  /** The lock may rely on the end of a park this short, and with store buffers of a sleep too. */
  private static final long SHORT_SLEEP_NANOS = 1_000_000;

  /** A sequentially consistent machine whose threads wake at once. */
  public Settings(long stepNanos, boolean timers, boolean tokens, UnaryOperator<Tuning> tuning) {
    this(stepNanos, timers, tokens, tuning, false, 0);
  }

  /** Tells whether a sleep or park of the lock's ends by itself. */
  boolean timesOut(long nanos, boolean park) {
    return timers || ((park || storeBuffers) && nanos <= SHORT_SLEEP_NANOS);
  }

  /** Switches off the patrols, and with them all recovery from stalls. */
  public static Tuning withoutPatrols(Tuning tuning) {
    return new Tuning(
        tuning.gateLooks(),
        tuning.pausesPerLook(),
        tuning.stayNanos(),
        tuning.tenurePassages(),
        tuning.spins(),
        NEVER,
        NEVER);
  }

  /**
   * Cuts the spins, which only repeat reads, and the tenures, so that short runs reach the queue
   * and its sleeps.
   */
  public static Tuning withSpins(Tuning tuning, int spins) {
    return new Tuning(
        spins, spins, tuning.stayNanos(), 1, spins, tuning.sliceNanos(), tuning.stallNanos());
  }

  /** Cuts a stay at the gate likewise. In full it can take more steps than count as a hang. */
  public static Tuning withStay(Tuning tuning, long stayNanos) {
    return new Tuning(
        tuning.gateLooks(),
        tuning.pausesPerLook(),
        stayNanos,
        tuning.tenurePassages(),
        tuning.spins(),
        tuning.sliceNanos(),
        tuning.stallNanos());
  }
}

package io.shmlock.internal.waiting;

import java.util.concurrent.TimeUnit;

/**
 * The lengths of a wait's phases. None of them bears on exclusion.
 *
 * @param gateLooks how often a newcomer looks at the gate before it queues
 * @param pausesPerLook the fewest pauses between two looks, which leave the holder its cache line
 * @param stayNanos the most of its patience that a thread spends at the gate before it queues
 * @param tenurePassages how many passages a tight loop makes before it steps aside
 * @param spins how often a queued thread looks before it sleeps
 * @param sliceNanos the longest sleep, and the time between two patrols for dead members
 * @param stallNanos how long a node may stand still, with the gate to be had, until it is renewed
 */
public record Tuning(
    int gateLooks,
    int pausesPerLook,
    long stayNanos,
    int tenurePassages,
    int spins,
    long sliceNanos,
    long stallNanos) {
  /** Long enough that a waiter costs under 1% of a core, and short enough for an abort signal. */
  private static final long SLICE = TimeUnit.MILLISECONDS.toNanos(16);

  private static final long STALL = TimeUnit.MILLISECONDS.toNanos(80);

  /** About a millisecond. Shorter tenures lose more of their time to wake-ups. */
  private static final int TENURE = 1 << 16;

  /** For threads that share their cores. */
  public static final Tuning SHARED_CORES = new Tuning(16, 4, SLICE / 2, TENURE, 64, SLICE, STALL);

  /** For threads with a core each, which gain nothing by queueing early. */
  public static final Tuning OWN_CORES = new Tuning(1024, 1, SLICE / 2, TENURE, 0, SLICE, STALL);
}

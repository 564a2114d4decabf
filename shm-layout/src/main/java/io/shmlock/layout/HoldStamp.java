package io.shmlock.layout;

/**
 * When a hold was first noticed, written by bystanders so that the holder never reads a clock.
 *
 * <pre>
 *    63              40 39                          0
 *   +------------------+-----------------------------+
 *   | hash of the hold | monotonic clock, in ms      |
 *   +------------------+-----------------------------+
 * </pre>
 *
 * <p>A hold is named by the holder's identity and its member's count of acquisitions. The stamp is
 * for display alone, so a collision or a wrap costs one wrong figure.
 */
public final class HoldStamp {
  private static final long TIME_MASK = (1L << 40) - 1;
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  private HoldStamp() {}

  public static long of(long identity, long acquisitions, long nanoTime) {
    long roundedUp = Math.floorDiv(nanoTime, NANOS_PER_MILLI) + 1;
    return hash(identity, acquisitions) | (roundedUp & TIME_MASK);
  }

  public static boolean describes(long stamp, long identity, long acquisitions) {
    return stamp != 0 && (stamp & ~TIME_MASK) == hash(identity, acquisitions);
  }

  /** The least age of the stamped hold, or 0 if the stamp lies in this clock's future. */
  public static long ageMillis(long stamp, long nanoTime) {
    long age = (Math.floorDiv(nanoTime, NANOS_PER_MILLI) - stamp) & TIME_MASK;
    return age > TIME_MASK / 2 ? 0 : age;
  }

  private static long hash(long identity, long acquisitions) {
    return ((Long.rotateLeft(identity * MULTIPLIER, Integer.SIZE) + acquisitions) * MULTIPLIER)
        & ~TIME_MASK;
  }
}

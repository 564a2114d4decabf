package io.shmlock.layout;

/**
 * A word of the tree: a value, tagged with the epoch that wrote it. Under any other tag it reads as
 * {@link #INITIAL}.
 *
 * <pre>
 *    63              40 39                          0
 *   +------------------+-----------------------------+
 *   | epoch, low bits  | value                       |
 *   +------------------+-----------------------------+
 * </pre>
 *
 * <p>A word that nobody writes for 2<sup>24</sup> epochs comes back to life for one epoch. At worst
 * the queue then stalls and is renewed.
 */
public final class TreeWord {
  public static final int VALUE_BITS = 40;
  public static final long INITIAL = 0;

  private static final long VALUE_MASK = (1L << VALUE_BITS) - 1;

  private TreeWord() {}

  public static long of(long epoch, long value) {
    return (epoch << VALUE_BITS) | value;
  }

  public static boolean belongsTo(long word, long epoch) {
    return (word & ~VALUE_MASK) == epoch << VALUE_BITS;
  }

  /** The value of a word as an epoch sees it. */
  public static long value(long word, long epoch) {
    return belongsTo(word, epoch) ? word & VALUE_MASK : INITIAL;
  }
}

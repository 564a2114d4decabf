package io.shmlock.layout;

/**
 * The value of an Apply cell: a 38-bit sequence number above a 2-bit state. An idle cell keeps its
 * number, so the cell is also the paper's getSequenceNo().
 *
 * <p>The number guards against a late promoter, which would have to sleep through exactly
 * 2<sup>38</sup> passages to be fooled. Even that would cost only a turn.
 */
public final class ApplyWord {
  public static final int IDLE = 0;
  public static final int WANT = 1;
  public static final int OK = 2;

  private static final int STATE_BITS = 2;
  private static final int STATE_MASK = (1 << STATE_BITS) - 1;

  public static final long MAX_SEQUENCE = (1L << (TreeWord.VALUE_BITS - STATE_BITS)) - 1;

  private ApplyWord() {}

  /** Packs a cell. The sequence number wraps. */
  public static long of(int state, long sequence) {
    return ((sequence & MAX_SEQUENCE) << STATE_BITS) | state;
  }

  public static int state(long value) {
    return (int) value & STATE_MASK;
  }

  public static long sequence(long value) {
    return value >>> STATE_BITS;
  }
}

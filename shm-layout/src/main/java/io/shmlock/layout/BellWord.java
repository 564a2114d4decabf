package io.shmlock.layout;

/**
 * A node's futex, in the low half of its word. A sleeper sets its bit, which is also its wake-up
 * mask.
 *
 * <pre>
 *    31          13    12     11              6 5               0
 *   +--------------+--------+------------------+-----------------+
 *   | rings        | queen  | waits for Apply  | pawn, per child |
 *   +--------------+--------+------------------+-----------------+
 * </pre>
 *
 * <p>The bell carries no epoch: a bit that was left behind costs one idle wake-up. A wrap of the
 * rings between a sleeper's two steps costs it one slice of sleep.
 */
public final class BellWord {
  public static final int ALL_PAWNS = (1 << Layout.MAX_ARITY) - 1;
  public static final int QUEEN = 1 << (2 * Layout.MAX_ARITY);

  private static final int ONE_RING = QUEEN << 1;

  public static final int ALL = ONE_RING - 1;

  private BellWord() {}

  public static int pawn(int child) {
    return 1 << child;
  }

  public static int applicant(int child) {
    return 1 << (Layout.MAX_ARITY + child);
  }

  /** The word after the sleepers in {@code mask} have been rung. */
  public static long rung(long word, int mask) {
    return Integer.toUnsignedLong(((int) word & ~mask) + ONE_RING);
  }
}

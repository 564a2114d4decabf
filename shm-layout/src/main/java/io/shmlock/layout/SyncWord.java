package io.shmlock.layout;

/**
 * The values of a node's two sync words. Sync1 is empty, the level up to which the king hands its
 * nodes to the queen, or {@link #QUEEN_LEFT}. Sync2 is empty or names the first of the two to
 * finish.
 */
public final class SyncWord {
  /** The paper's ⊥. */
  public static final long EMPTY = TreeWord.INITIAL;

  /** The paper's ∞ in sync1. */
  public static final long QUEEN_LEFT = 0xFF;

  private SyncWord() {}

  /** The value of sync2 that names a child. */
  public static long ofChild(int child) {
    return child + 1L;
  }

  /** The child that a value of sync2 names, or -1. */
  public static long child(long value) {
    return value - 1;
  }
}

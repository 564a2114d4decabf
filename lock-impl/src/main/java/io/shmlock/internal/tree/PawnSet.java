package io.shmlock.internal.tree;

import io.shmlock.layout.NodeRecord;
import io.shmlock.layout.PawnSetWord;

/**
 * The paper's PawnSet: a {@link PromotionArray} made concurrent by the universal construction. The
 * sequence numbers do not fit its word, and lie in a side array.
 */
final class PawnSet {
  /** What {@link #promote} returns when no pawn is registered. */
  static final int NOBODY = -1;

  /** What {@link #promote} returns when the pawn it promoted has already taken the node over. */
  static final int TAKEN_OVER = -2;

  private final EpochWords words;
  private final NodeRecord node;
  private final UniversalConstruction cells;

  private int candidates;
  private long promotedSequence;

  PawnSet(EpochWords words, NodeRecord node) {
    this.words = words;
    this.node = node;
    this.cells =
        new UniversalConstruction(
            words, new PromotionArray(node.arity()), node.pawnSet(), node.announcement());
  }

  /**
   * How often the word can change from one reset to the next, that one included: a collect, the
   * removal of king or queen, a removal and a promotion by the other and by each pawn, and each
   * pawn's withdrawal.
   */
  static int changesPerCycle(int arity) {
    return 1 + 1 + 2 * (1 + arity) + arity + 1;
  }

  /** Starts to build the argument of a {@link #collect}. */
  void beginCollect() {
    candidates = 0;
  }

  /** Adds a pawn to the next {@link #collect}. */
  void nominate(int child, long sequence) {
    words.set(node.collected(child), sequence);
    candidates |= 1 << child;
  }

  /** Registers the nominated pawns, but for those that have withdrawn since the last reset. */
  void collect() {
    cells.performFast(PawnSetWord.COLLECT, candidates);
  }

  /**
   * Promotes the first registered pawn, and returns it, {@link #NOBODY} or {@link #TAKEN_OVER}.
   *
   * <p>A pawn that is aborting sees its promotion at once, and may release the node before its
   * promoter has read the result or the sequence number. Both are valid only while the count of
   * fast operations is still the promoter's own.
   */
  int promote() {
    int result = cells.performFast(PawnSetWord.PROMOTE, 0);
    if (result == UniversalConstruction.OVERTAKEN) {
      return TAKEN_OVER;
    }
    if (result > node.arity()) {
      throw PassageLost.DAMAGED;
    }
    int child = result - 1;
    if (child == NOBODY) {
      return NOBODY;
    }
    promotedSequence = words.get(node.collected(child));
    return cells.isLatest() ? child : TAKEN_OVER;
  }

  /** The sequence number of the pawn that {@link #promote} has just returned. */
  long promotedSequence() {
    return promotedSequence;
  }

  void remove(int child) {
    cells.performFast(PawnSetWord.REMOVE, child);
  }

  void reset() {
    cells.performFast(PawnSetWord.RESET, 0);
  }

  /**
   * The paper's abort(i), for a pawn whose Apply cell no longer says WANT. Returns false if the
   * pawn was promoted first.
   *
   * <p>This is wait-free in O(Δ) without operation combining. Each failed attempt means a change of
   * the word, so more failures than a cycle has changes mean a reset. The pawn was not promoted
   * before that reset, which would have waited for it, and no later collect sees it.
   */
  boolean withdraw(int child) {
    int attempts = changesPerCycle(node.arity()) + 1;
    return cells.performSlow(PromotionArray.WITHDRAW, child, attempts) != PromotionArray.TOO_LATE;
  }

  /** A number that moves whenever the contended node changes hands. */
  int operations() {
    return cells.count();
  }
}

package io.shmlock.internal.tree;

import static io.shmlock.layout.PawnSetWord.ABORTED;
import static io.shmlock.layout.PawnSetWord.COLLECT;
import static io.shmlock.layout.PawnSetWord.PROMOTE;
import static io.shmlock.layout.PawnSetWord.PROMOTED;
import static io.shmlock.layout.PawnSetWord.REGISTERED;
import static io.shmlock.layout.PawnSetWord.REMOVE;
import static io.shmlock.layout.PawnSetWord.RESET;
import static io.shmlock.layout.PawnSetWord.cell;
import static io.shmlock.layout.PawnSetWord.withCell;

/** The paper's sequential type AbortableProArray, over cells of two bits. */
record PromotionArray(int arity) implements UniversalConstruction.Type {
  /** The paper's abort(i). It is the slow operation, so it is never announced. */
  static final int WITHDRAW = RESET + 1;

  /** The result of a withdrawal that came after the promotion. */
  static final int TOO_LATE = 1;

  @Override
  public int nextState(int cells, int kind, int argument) {
    return switch (kind) {
      case COLLECT -> collect(cells, argument);
      case PROMOTE -> {
        int child = firstRegistered(cells);
        yield child < 0 ? cells : withCell(cells, child, PROMOTED);
      }
      case REMOVE -> withCell(cells, checked(argument), ABORTED);
      case RESET -> 0;
      case WITHDRAW ->
          cell(cells, checked(argument)) == PROMOTED ? cells : withCell(cells, argument, ABORTED);
      default -> throw PassageLost.DAMAGED;
    };
  }

  @Override
  public int result(int cells, int kind, int argument) {
    return switch (kind) {
      case PROMOTE -> firstRegistered(cells) + 1;
      case WITHDRAW -> cell(cells, argument) == PROMOTED ? TOO_LATE : 0;
      default -> 0;
    };
  }

  private int collect(int cells, int children) {
    int next = cells;
    for (int child = 0; child < arity; child++) {
      if ((children & (1 << child)) != 0 && cell(cells, child) != ABORTED) {
        next = withCell(next, child, REGISTERED);
      }
    }
    return next;
  }

  private int firstRegistered(int cells) {
    for (int child = 0; child < arity; child++) {
      if (cell(cells, child) == REGISTERED) {
        return child;
      }
    }
    return -1;
  }

  private int checked(int child) {
    if (child >= arity) {
      throw PassageLost.DAMAGED;
    }
    return child;
  }
}

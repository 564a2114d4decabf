package io.shmlock.soak;

import static io.shmlock.soak.Board.Word.DEATHS_REPORTED;
import static io.shmlock.soak.Board.Word.KILL_UNDER_WAY;
import static io.shmlock.soak.Board.Word.OCCUPANT;
import static io.shmlock.soak.Board.Word.PASSAGES;
import static io.shmlock.soak.Board.Word.THREADS_ENDED_INSIDE;

/**
 * Checks every passage. A holder swaps its name into one word as it comes and out as it goes, so
 * any overlap of two holders shows, and so does a holder that never left.
 */
final class Witness {
  private static final long NOBODY = 0;
  private static final long ENDED_THREAD = -1;

  private final Board board;
  private final Badge badge;
  private final Journal journal;

  Witness(Board board, Badge badge, Journal journal) {
    this.board = board;
    this.badge = badge;
    this.journal = journal;
  }

  /** Call it after each acquisition. */
  void enter(Guard guard) {
    long before = board.swap(OCCUPANT, badge.occupant());
    if (before > 0 && !Badge.ofOccupant(before).isDoomed(board)) {
      throw new Violation("Two holders: " + badge + " came in on " + Badge.ofOccupant(before));
    }
    boolean reported = guard.previousOwnerDied();
    if (before != NOBODY && !reported) {
      throw new Violation("Unreported death: " + badge + " was not told that a holder had died");
    }
    if (before == NOBODY && reported && board.get(KILL_UNDER_WAY) == 0) {
      throw new Violation("False report: " + badge + " was told of a death, but no holder died");
    }
    if (reported) {
      journal.recover();
      guard.markConsistent();
      board.increment(DEATHS_REPORTED);
    }
  }

  /** Call it before each release. */
  void leave() {
    board.increment(PASSAGES);
    replaceWith(NOBODY);
  }

  /** Call it before the thread ends with the lock held. */
  void abandon() {
    board.increment(THREADS_ENDED_INSIDE);
    replaceWith(ENDED_THREAD);
  }

  private void replaceWith(long next) {
    if (board.swap(OCCUPANT, next) != badge.occupant()) {
      throw new Violation("Two holders: somebody came in on " + badge);
    }
  }
}

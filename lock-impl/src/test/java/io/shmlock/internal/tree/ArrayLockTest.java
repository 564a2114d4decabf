package io.shmlock.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.internal.HeapFile;
import io.shmlock.layout.ApplyWord;
import io.shmlock.layout.NodeRecord;
import io.shmlock.layout.RoleWord;
import io.shmlock.layout.TreeWord;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/** Each waiter's abort signal is where the test plays the other members. */
class ArrayLockTest {
  private static boolean mustNotWait() {
    throw new AssertionError("it had to wait");
  }

  private final HeapFile heap = new HeapFile(64);
  private final NodeRecord node = heap.file.layout().node(1, 0);
  private final ArrayLock king = child(0);
  private final ArrayLock queen = child(1);
  private final ArrayLock pawn = child(2);

  @Test
  void theFirstToComeIsKingAndLeavesTheNodeAtRest() {
    assertThat(lock(king, 0, ArrayLockTest::mustNotWait)).isOne();
    assertThat(roleOf(0)).isEqualTo(RoleWord.KING);
    assertThat(king.release(1)).isFalse();
    assertAtRest();
  }

  @Test
  void theKingHandsAllOfHisNodesToTheQueen() {
    lock(king, 0, ArrayLockTest::mustNotWait);
    assertThat(lock(queen, 1, () -> !king.release(3))).isEqualTo(3);
    assertThat(queen.release(3)).isFalse();
    assertAtRest();
  }

  @Test
  void aQueenWhoAbortsTooLateOwnsTheNodesAllTheSame() {
    lock(king, 0, ArrayLockTest::mustNotWait);
    assertThat(lock(queen, 1, () -> king.release(2))).isEqualTo(2);
    queen.release(2);
    assertAtRest();
  }

  @Test
  void aQueenWhoAbortsCollectsThePawnsForTheKingToPromote() {
    lock(king, 0, ArrayLockTest::mustNotWait);
    heap.rolls.add(1);
    // The pawn registers while the queen waits, which one thread can only play by hand.
    heap.set(node.apply(2), TreeWord.of(0, ApplyWord.of(ApplyWord.WANT, 9)));
    assertThat(queen.lock(heap.waitUnless(() -> true))).isEqualTo(ArrayLock.NOT_OWNED);
    assertThat(king.release(1)).isFalse();
    assertThat(heap.get(node.apply(2))).isEqualTo(ApplyWord.of(ApplyWord.OK, 9));
  }

  @Test
  void aPawnThatWasNotCollectedBecomesKingOfTheNextCycle() {
    lock(king, 0, ArrayLockTest::mustNotWait);
    assertThat(lock(queen, 1, () -> true)).isEqualTo(ArrayLock.NOT_OWNED);
    BooleanSupplier kingLeaves =
        () -> {
          heap.rolls.add(0);
          return king.release(1);
        };
    assertThat(lock(pawn, 2, kingLeaves)).isOne();
    assertThat(roleOf(2)).isEqualTo(RoleWord.KING);
    pawn.release(1);
    assertAtRest();
  }

  @Test
  void aPawnThatAbortsIsNotPromoted() {
    lock(king, 0, ArrayLockTest::mustNotWait);
    BooleanSupplier pawnComesAndGoes =
        () -> {
          assertThat(lock(pawn, 2, () -> true)).isEqualTo(ArrayLock.NOT_OWNED);
          return !king.release(1);
        };
    assertThat(lock(queen, 1, pawnComesAndGoes)).isOne();
    queen.release(1);
    assertAtRest();
  }

  @Test
  void aPawnThatAbortsAfterItsPromotionOwnsTheNode() {
    lock(king, 0, ArrayLockTest::mustNotWait);
    lock(queen, 1, () -> true);
    // As if the queen's collect had seen the pawn.
    PawnSet pawns = new PawnSet(new EpochWords(heap), node);
    pawns.beginCollect();
    pawns.nominate(2, 1);
    pawns.collect();
    assertThat(lock(pawn, 2, () -> !king.release(1))).isOne();
    assertThat(roleOf(2)).isEqualTo(RoleWord.PROMOTED_PAWN);
    pawn.release(1);
    assertAtRest();
  }

  @Test
  void anAbortIsSeenAfterOneWrongGuess() {
    assertThat(lock(king, 1, () -> true)).isEqualTo(ArrayLock.NOT_OWNED);
    assertAtRest();
  }

  @Test
  void theSequenceNumberWraps() {
    heap.set(node.apply(0), ApplyWord.of(ApplyWord.IDLE, ApplyWord.MAX_SEQUENCE));
    lock(king, 0, ArrayLockTest::mustNotWait);
    assertThat(heap.get(node.apply(0))).isEqualTo(ApplyWord.of(ApplyWord.OK, 0));
    king.release(1);
    assertAtRest();
  }

  @Test
  void aValueOutOfRangeIsReportedAsDamage() {
    heap.set(node.counter(), 3);
    assertThatThrownBy(() -> lock(king, 0, ArrayLockTest::mustNotWait))
        .isSameAs(PassageLost.DAMAGED);
  }

  private int lock(ArrayLock lock, int guess, BooleanSupplier abort) {
    heap.rolls.add(guess);
    return lock.lock(heap.waitUnless(abort));
  }

  private ArrayLock child(int member) {
    return new ArrayLock(
        heap.file, new EpochWords(heap), member, 1, (epoch, level, progress) -> {});
  }

  private int roleOf(int child) {
    return RoleWord.role(heap.get(node.role(child)));
  }

  private void assertAtRest() {
    assertThat(
            new long[] {heap.get(node.counter()), heap.get(node.sync1()), heap.get(node.sync2())})
        .containsOnly(0);
    for (int child = 0; child < node.arity(); child++) {
      assertThat(ApplyWord.state(heap.get(node.apply(child)))).isEqualTo(ApplyWord.IDLE);
    }
  }
}

package io.shmlock.internal.readers;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.membership.Member;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.ReaderWord;
import org.junit.jupiter.api.Test;

/** How a writer clears the holds of a dead member. Few simulated schedules meet its successor. */
class DeadMembersTest {
  private final HeapFile heap = new HeapFile(2);
  private final Readers readers = new Readers(heap.file);
  private final Member dead = heap.join();
  private final int word = MemberRecord.readers(dead.slot());

  DeadMembersTest() {
    countOneHold(dead);
    heap.relinquish(dead.slot());
  }

  @Test
  void theHoldsOfADeadMemberGo() {
    assertThat(readers.isOccupied(dead.slot())).isFalse();
    assertThat(ReaderWord.holds(heap.get(word))).isZero();
  }

  @Test
  void aSuccessorThatReadsJustAfterTheProofOfDeathKeepsItsHold() {
    // The first read of another word is the check of the file, which follows the proof.
    heap.beforeRead(
        offset -> {
          if (offset != word) {
            heap.beforeRead(later -> {});
            countOneHold(heap.join());
          }
        });

    assertThat(readers.isOccupied(dead.slot())).isTrue();
    assertThat(ReaderWord.holds(heap.get(word))).isOne();
    assertThat(ReaderWord.tenant(heap.get(word))).isGreaterThan(dead.incarnation());
  }

  private void countOneHold(Member member) {
    heap.set(MemberRecord.readers(member.slot()), ReaderWord.empty(member.incarnation()) + 1);
  }
}

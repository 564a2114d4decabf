package io.shmlock.internal.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.TokenRecord;
import java.io.UncheckedIOException;
import org.junit.jupiter.api.Test;

class RecoveryTest {
  private final HeapFile heap = new HeapFile(2);
  private final Gate gate = new Gate(heap.file);
  private final Recovery recovery = new Recovery(heap.file, gate);
  private final Member holder = join();

  @Test
  void aLiveHolderIsNeverEvicted() {
    gate.tryTake(gate.read(), HeapFile.identityOf(holder));
    assertThat(recovery.evictDeadHolder()).isFalse();
    assertThat(gate.read()).isEqualTo(HeapFile.identityOf(holder));
  }

  @Test
  void aDeadHolderIsEvictedOnceAndTheMarkOutlastsLaterHolders() {
    Member successor = join();
    gate.tryTake(gate.read(), HeapFile.identityOf(holder));
    heap.relinquish(holder.slot());
    assertThat(recovery.evictDeadHolder()).isTrue();
    assertThat(recovery.evictDeadHolder()).isFalse();
    assertThat(gate.tryTake(gate.read(), HeapFile.identityOf(successor))).isTrue();
    gate.release(HeapFile.identityOf(successor));
    assertEvictedOnce();
  }

  @Test
  void aHolderThatFailedToShareTheGateIsNotTakenForAdmittedInALaterWait() {
    long identity = HeapFile.identityOf(holder);
    gate.tryTake(gate.read(), identity);
    gate.admit(identity); // What tryShare leaves if it throws before its CAS.
    gate.release(identity);
    gate.tryShare(gate.read());
    assertThat(gate.tryTake(gate.read(), identity)).isTrue();
    heap.relinquish(holder.slot());

    assertThat(recovery.evictDeadHolder()).isTrue();
    assertThat(gate.isInconsistent()).isFalse();
  }

  @Test
  void aJoinerThatStopsAfterItsClaimDoesNotVouchForTheDeadHolder() {
    gate.tryTake(gate.read(), HeapFile.identityOf(holder));
    heap.relinquish(holder.slot());
    heap.claim(holder.slot(), holder.incarnation() + 1);
    assertThat(recovery.evictDeadHolder()).isTrue();
  }

  @Test
  void aJoinerWhoseIncarnationWrapsEvictsThePredecessorThatItsClaimCovers() {
    gate.tryTake(gate.read(), HeapFile.identityOf(holder));
    heap.set(MemberRecord.latest(holder.slot()), GateWord.MAX_INCARNATION);
    heap.relinquish(holder.slot());
    assertThat(join()).isEqualTo(new Member(holder.slot(), 1));
    assertEvictedOnce();
  }

  @Test
  void aMarkedTokenProvesTheDeathOfItsOwnerAlone() {
    Identities tokens = new Identities(heap.file, holder);
    long earlier = tokens.withToken();
    tokens.unbindAll();
    long later = tokens.withToken();
    assertThat(GateWord.token(later)).isEqualTo(GateWord.token(earlier));
    heap.set(TokenRecord.futex(GateWord.token(later)), TokenRecord.OWNER_DIED);
    assertThat(recovery.isProvenDead(earlier)).isFalse();
    assertThat(recovery.isProvenDead(later)).isTrue();
  }

  @Test
  void aJoinerRenewsTheTreeThatItsDeadPredecessorWasIn() {
    heap.set(MemberRecord.queuedIn(holder.slot()), MemberRecord.queuedMark(0));
    heap.relinquish(holder.slot());
    join();
    assertThat(heap.get(Header.EPOCH)).isOne();
  }

  @Test
  void nobodyIsEvictedFromAFileThatWasOverwritten() {
    gate.tryTake(gate.read(), HeapFile.identityOf(holder));
    heap.relinquish(holder.slot());
    heap.set(Header.FILE_ID, 1);
    assertThatThrownBy(recovery::evictDeadHolder).isInstanceOf(UncheckedIOException.class);
    assertThat(gate.read()).isEqualTo(HeapFile.identityOf(holder));
  }

  private void assertEvictedOnce() {
    assertThat(gate.read()).isEqualTo(GateWord.free(heap.file.fileId()) | GateWord.INCONSISTENT);
    assertThat(heap.get(Header.OWNER_DEATHS)).isOne();
  }

  private Member join() {
    return heap.join();
  }
}

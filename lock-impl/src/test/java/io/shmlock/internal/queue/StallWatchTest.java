package io.shmlock.internal.queue;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import java.util.function.IntToLongFunction;
import org.junit.jupiter.api.Test;

class StallWatchTest {
  private static final Tuning TUNING = Tuning.SHARED_CORES;
  private static final int STALL_SLICES = (int) (TUNING.stallNanos() / TUNING.sliceNanos());

  private final HeapFile heap = new HeapFile(2);
  private final Gate gate = new Gate(heap.file);
  private final Recovery recovery = new Recovery(heap.file, gate);
  private final Member other = heap.join();
  private final StallWatch watch = new StallWatch(heap.file, gate, recovery, TUNING);

  @Test
  void aNodeThatStandsStillBesideAFreeGateIsRenewedAfterTheStallTimeAndNoSooner() {
    assertThat(epochAfter(STALL_SLICES, slice -> 7)).isZero();
    assertThat(epochAfter(1, slice -> 7)).isOne();
  }

  @Test
  void aLongHoldIsNoStall() {
    gate.tryTake(gate.read(), HeapFile.identityOf(other));
    assertThat(epochAfter(100, slice -> 7)).isZero();
  }

  @Test
  void aHeadThatDozedThroughAHoldGetsTheWholeStallTimeAfterIt() {
    gate.tryTake(gate.read(), HeapFile.identityOf(other));
    epochAfter(100, slice -> 7);
    gate.release(HeapFile.identityOf(other));
    assertThat(epochAfter(STALL_SLICES - 1, slice -> 7)).isZero();
    assertThat(epochAfter(1, slice -> 7)).isOne();
  }

  @Test
  void aLongQueueWithAPulseIsNoStall() {
    assertThat(epochAfter(100, slice -> slice / 3)).isZero();
  }

  @Test
  void aGateThatIsHeldAtEveryLookButChangesHandsCouldHaveBeenHad() {
    gate.tryTake(gate.read(), HeapFile.identityOf(other));
    IntToLongFunction barging =
        slice -> {
          heap.getAndAdd(MemberRecord.acquisitions(other.slot()), 1);
          return 7;
        };
    assertThat(epochAfter(STALL_SLICES + 1, barging)).isOne();
  }

  @Test
  void aDeadWaiterIsNotWaitedOut() {
    heap.set(MemberRecord.queuedIn(other.slot()), MemberRecord.queuedMark(0));
    heap.relinquish(other.slot());
    assertThat(epochAfter(2, slice -> 7)).isOne();
  }

  @Test
  void aBackgroundPatrolVoidsTheReservationOfAStoppedHead() {
    gate.tryReserve(gate.read());
    BackgroundPatrol bystander = new BackgroundPatrol(heap.file, gate, recovery, TUNING);
    for (int slice = 0; slice <= STALL_SLICES; slice++) {
      assertThat(GateWord.has(gate.read(), GateWord.RESERVED)).isTrue();
      bystander.look();
      heap.now += TUNING.sliceNanos();
    }
    assertThat(GateWord.has(gate.read(), GateWord.RESERVED)).isFalse();
  }

  private long epochAfter(int slices, IntToLongFunction progress) {
    for (int slice = 0; slice < slices; slice++) {
      watch.patrol(0, 1, progress.applyAsLong(slice));
      heap.now += TUNING.sliceNanos();
    }
    return heap.get(Header.EPOCH);
  }
}

package io.shmlock.internal.fairness;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.layout.MemberRecord;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** When a head stops stepping aside for a waiter that it has passed. */
class StrictTurnsTest {
  private static final int MEMBERS = 8;
  private static final long NAP_NANOS = MILLISECONDS.toNanos(1);
  private static final long LONG_HOLD_NANOS = MILLISECONDS.toNanos(50);
  private static final long NAPS_IN_A_STALL = Tuning.SHARED_CORES.stallNanos() / NAP_NANOS;

  private final HeapFile heap = new HeapFile(MEMBERS);
  private final Gate gate = new Gate(heap.file);
  private final int waiter = heap.join().slot();
  private final List<Integer> others =
      Stream.generate(() -> heap.join().slot()).limit(MEMBERS - 2).toList();
  private final StrictTurns turns =
      new StrictTurns(heap.file, gate, new Recovery(heap.file, gate), heap.join().slot());

  @Test
  void aWaiterThatLeavesTheLockIdleHasStopped() {
    queue(waiter);
    turns.passAll();

    assertThat(napsUntilExcused(() -> {})).isEqualTo(NAPS_IN_A_STALL);
  }

  @Test
  void theLongHoldsOfThoseAheadDoNotAddUpToAStall() {
    queue(waiter);
    others.forEach(this::queue);
    turns.passAll();

    for (int other : others) {
      heap.now += LONG_HOLD_NANOS;
      assertThat(turns.memberOwedATurn()).isEqualTo(waiter);
      leave(other);
    }

    assertThat(napsUntilExcused(() -> {})).isEqualTo(NAPS_IN_A_STALL);
  }

  @Test
  void laterWaitsThatComeAndGoDoNotHideThatItHasStopped() {
    queue(waiter);
    turns.passAll();
    Runnable comeAndGo =
        () -> {
          queue(others.get(0));
          turns.memberOwedATurn();
          leave(others.get(0));
        };

    assertThat(napsUntilExcused(comeAndGo)).isEqualTo(NAPS_IN_A_STALL);
  }

  @Test
  void aMemberThatExcusesItAMomentSoonerDoesNotStartTheStallAgain() {
    queue(waiter);
    queue(others.get(0));
    turns.passAll();
    Runnable leaveAtTheLastNap =
        () -> {
          if (heap.now == (NAPS_IN_A_STALL - 1) * NAP_NANOS) {
            leave(others.get(0));
          }
        };

    assertThat(napsUntilExcused(leaveAtTheLastNap)).isEqualTo(NAPS_IN_A_STALL);
  }

  private void queue(int slot) {
    heap.set(MemberRecord.waitingSince(slot), heap.now);
    heap.set(MemberRecord.waitingThreads(slot), 1);
  }

  private void leave(int slot) {
    heap.set(MemberRecord.waitingThreads(slot), 0);
  }

  private long napsUntilExcused(Runnable inEachNap) {
    long naps = 0;
    do {
      inEachNap.run();
      heap.now += NAP_NANOS;
      naps++;
    } while (turns.memberOwedATurn() == waiter && naps < 10 * NAPS_IN_A_STALL);
    return naps;
  }
}

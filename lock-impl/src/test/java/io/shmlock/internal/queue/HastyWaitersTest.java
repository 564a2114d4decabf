package io.shmlock.internal.queue;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.tree.Patrol;
import io.shmlock.internal.tree.Tree;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Recovery when every call gives up before its first patrol. */
class HastyWaitersTest {
  private static final Patrol NO_PATROL = (epoch, level, progress) -> {};

  private final HeapFile heap = new HeapFile(2);
  private final Gate gate = new Gate(heap.file);
  private final Recovery recovery = new Recovery(heap.file, gate);
  private final Member own = heap.join();
  private final Member other = heap.join();
  private final Contender contender =
      new Contender(heap.file, gate, recovery, own.slot(), NO_PATROL);
  private final BackgroundPatrol janitor =
      new BackgroundPatrol(heap.file, gate, recovery, Tuning.SHARED_CORES);

  @Test
  void theJanitorRemovesAHeadThatStoppedBeforeItReserved() {
    new Tree(heap.file, other.slot(), NO_PATROL).lock(0, heap.waitUnless(Wait.NEVER));
    assertThat(contender.hasRivals()).isTrue();

    for (int round = 0; round < 3; round++) {
      goRound();
    }

    assertThat(contender.hasRivals()).isFalse();
  }

  @Test
  void aNewHeadAtEachRoundIsNoStall() {
    heap.beforeCas(
        offset -> {
          if (offset == Header.GATE && contender.hasRivals()) {
            goRound();
          }
        });

    for (int passage = 0; passage < 10; passage++) {
      assertThat(
              contender.queue(
                  gate.claimFor(HeapFile.identityOf(own)), heap.waitUnless(Wait.NEVER), false))
          .isTrue();
      gate.release(HeapFile.identityOf(own));
    }

    assertThat(Duration.ofNanos(heap.now)).isEqualTo(Duration.ofSeconds(1));
    assertThat(heap.get(Header.EPOCH)).isZero();
  }

  @Test
  void anAbortedWaitEvictsADeadHolderForTheNextCall() {
    gate.tryTake(gate.read(), HeapFile.identityOf(other));
    heap.relinquish(other.slot());
    Wait aborted = heap.waitUnless(() -> true);
    assertThat(aborted.shouldGiveUp()).isTrue();

    assertThat(contender.lastChance(gate.claimFor(HeapFile.identityOf(own)), aborted, true))
        .isFalse();

    assertThat(GateWord.isHeld(gate.read())).isFalse();
    assertThat(GateWord.has(gate.read(), GateWord.INCONSISTENT)).isTrue();
  }

  @Test
  void aWaitOfNoTimeTakesTheGateThoughSomebodyElseEvictedTheDeadHolder() {
    gate.tryTake(gate.read(), HeapFile.identityOf(other));
    heap.relinquish(other.slot());
    assertThat(recovery.evictDeadHolder()).isTrue();

    assertThat(lastChanceOfAnInstantWait(true)).isTrue();
  }

  @Test
  void aMarkLetsNoWaitOvertakeWhomItOtherwiseCouldNot() {
    heap.set(Header.GATE, gate.read() | GateWord.INCONSISTENT);
    heap.set(MemberRecord.queuedIn(other.slot()), MemberRecord.queuedMark(0));
    assertThat(lastChanceOfAnInstantWait(false)).as("with strict turns").isFalse();

    assertThat(gate.tryReserve(gate.read())).isTrue();
    assertThat(lastChanceOfAnInstantWait(true)).as("past a live head").isFalse();

    heap.relinquish(other.slot());
    assertThat(lastChanceOfAnInstantWait(true)).as("past a dead head").isTrue();
  }

  private boolean lastChanceOfAnInstantWait(boolean mayBarge) {
    Wait instant = new Wait(heap).begin(heap.waitUnless(Wait.NEVER).pace(), 0);
    assertThat(instant.shouldGiveUp()).isTrue();
    return contender.lastChance(gate.claimFor(HeapFile.identityOf(own)), instant, mayBarge);
  }

  private void goRound() {
    heap.now += Duration.ofMillis(100).toNanos();
    janitor.look();
  }
}

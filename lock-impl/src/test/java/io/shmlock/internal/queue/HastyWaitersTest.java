package io.shmlock.internal.queue;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.membership.Roster;
import io.shmlock.internal.tree.Patrol;
import io.shmlock.internal.tree.Tree;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Recovery when every call gives up before its first patrol. */
class HastyWaitersTest {
  private static final Patrol NO_PATROL = (epoch, level, progress) -> {};

  private final HeapFile heap = new HeapFile(2);
  private final Gate gate = new Gate(heap.file);
  private final Recovery recovery = new Recovery(heap.file, gate);
  private final Member own = new Roster(heap.file, recovery).join(slot -> {}).orElseThrow();
  private final Member other = new Roster(heap.file, recovery).join(slot -> {}).orElseThrow();
  private final Contender contender =
      new Contender(heap.file, gate, recovery, own.slot(), NO_PATROL);
  private final Bystander janitor = new Bystander(heap.file, gate, recovery, Tuning.SHARED_CORES);

  @Test
  void theJanitorRemovesAHeadThatStoppedBeforeItReserved() {
    new Tree(heap.file, other.slot(), NO_PATROL).lock(0, heap.waitUnless(Wait.NEVER));
    assertThat(contender.spin(own.identity(), heap.waitUnless(() -> true))).isFalse();

    for (int round = 0; round < 3; round++) {
      goRound();
    }

    assertThat(contender.spin(own.identity(), heap.waitUnless(() -> true))).isTrue();
  }

  @Test
  void aNewHeadAtEachRoundIsNoStall() {
    heap.beforeCas(
        offset -> {
          if (offset == Header.GATE && contender.hasHead()) {
            goRound();
          }
        });

    for (int passage = 0; passage < 10; passage++) {
      assertThat(contender.queue(own.identity(), heap.waitUnless(Wait.NEVER))).isTrue();
      gate.release(own.identity());
    }

    assertThat(Duration.ofNanos(heap.now)).isEqualTo(Duration.ofSeconds(1));
    assertThat(heap.get(Header.EPOCH)).isZero();
  }

  @Test
  void anAbortedWaitEvictsADeadHolderForTheNextCall() {
    gate.tryTakeIdle(other.identity());
    heap.relinquish(other.slot());
    Wait aborted = heap.waitUnless(() -> true);
    assertThat(contender.spin(own.identity(), aborted)).isFalse();

    assertThat(contender.lastChance(own.identity(), aborted)).isFalse();

    assertThat(GateWord.isHeld(gate.read())).isFalse();
    assertThat(GateWord.has(gate.read(), GateWord.INCONSISTENT)).isTrue();
  }

  @Test
  void aWaitOfNoTimeTakesTheGateThoughSomebodyElseEvictedTheDeadHolder() {
    gate.tryTakeIdle(other.identity());
    heap.relinquish(other.slot());
    Wait instant = new Wait(heap).begin(heap.waitUnless(Wait.NEVER).pace(), 0);
    assertThat(contender.spin(own.identity(), instant)).isFalse();
    assertThat(recovery.evictDeadHolder()).isTrue();

    assertThat(contender.lastChance(own.identity(), instant)).isTrue();
  }

  private void goRound() {
    heap.now += Duration.ofMillis(100).toNanos();
    janitor.look();
  }
}

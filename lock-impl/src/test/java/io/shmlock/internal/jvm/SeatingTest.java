package io.shmlock.internal.jvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.membership.Roster;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A thread without a token has ended while it held the lock. */
class SeatingTest {
  private final HeapFile heap = new HeapFile(2);
  private final Gate gate = new Gate(heap.file);
  private final Recovery recovery = new Recovery(heap.file, gate);
  private final Member member = new Roster(heap.file, recovery).join(slot -> {}).orElseThrow();
  private final Turnstile turnstile = new Turnstile(heap.file, gate, recovery, member.slot());
  private final Seating seating = new Seating(heap.file, member, recovery, turnstile, new Seats());

  @BeforeEach
  void endAsHolder() {
    Seat ended = new Seat(new Thread(() -> {}), member.identity(), gate.read(), new Wait(heap));
    assertThat(turnstile.tryEnterIdle(ended)).isTrue();
  }

  @Test
  void anEvictionThatOverflowsTheStackIsMadeAgain() {
    heap.beforeCas(
        offset -> {
          throw new StackOverflowError();
        });
    assertThatThrownBy(seating::evictEndedHolder).isInstanceOf(StackOverflowError.class);
    heap.beforeCas(offset -> {});

    seating.evictEndedHolder();

    assertThat(GateWord.isHeld(gate.read())).isFalse();
    assertThat(GateWord.has(gate.read(), GateWord.INCONSISTENT)).isTrue();
  }

  @Test
  void aSecondEvictionLeavesTheNextHolderWithTheSameIdentityAlone() {
    seating.evictEndedHolder();
    assertThat(gate.tryTake(gate.read(), member.identity())).isTrue();

    seating.evictEndedHolder();

    assertThat(GateWord.identity(gate.read())).isEqualTo(member.identity());
    assertThat(heap.get(Header.OWNER_DEATHS)).isOne();
  }
}

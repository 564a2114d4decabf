package io.shmlock.internal.jvm;

import static io.shmlock.internal.jvm.Turn.PASSAGES_PER_LOOK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.tree.Tree;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import org.junit.jupiter.api.Test;

/** One thread passes again and again, while another member is the head but gets no core. */
class TurnTest {
  private static final long PATIENCE = 1_000_000;
  private static final long GREEDY = 20;
  private static final long WORKING = 2_000;
  private static final int ALL = 100_000;
  private static final Policy SLEEPING = new Policy(Rest.FUTEX, null, PATIENCE);

  private final HeapFile heap = new HeapFile(2);
  private final Gate gate = new Gate(heap.file);
  private final Turnstile turnstile =
      new Turnstile(heap.file, gate, new Recovery(heap.file, gate), 0);
  private final Tree ofHead = new Tree(heap.file, 1, (epoch, level, progress) -> {});
  private final Seat seat =
      new Seat(
          Thread.currentThread(),
          GateWord.identity(0, 1, GateWord.NO_TOKEN),
          gate.read(),
          new Wait(heap));

  @Test
  void aGreedyThreadGivesWayAfterItsPatienceAndThenLeavesTheFreeGateAlone() {
    queueHead();

    int passages = passUntilGivingWay(SLEEPING, Wait.FOREVER, GREEDY);

    assertThat((long) passages)
        .isBetween(PATIENCE / GREEDY, PATIENCE / GREEDY + 3 * PASSAGES_PER_LOOK);
    seat.wait.begin(seat.pace(SLEEPING), Wait.FOREVER).unless(() -> true);
    assertThat(turnstile.enter(seat)).isFalse();
    assertThat(GateWord.isHeld(gate.read())).isFalse();
    assertThat(turnstile.tryEnterInTurn(seat, SLEEPING, Wait.FOREVER)).as("a new turn").isTrue();
  }

  @Test
  void aQueueThatGoesAwayStartsTheTurnAfresh() {
    for (int round = 0; round < 3; round++) {
      queueHead();
      assertThat(pass(8 * PASSAGES_PER_LOOK)).isTrue();
      ofHead.release();
      assertThat(pass(PASSAGES_PER_LOOK)).isTrue();
    }
  }

  @Test
  void nobodyGivesWayToAnEmptyQueue() {
    assertThat(passUntilGivingWay(SLEEPING, Wait.FOREVER, GREEDY)).isEqualTo(ALL);
  }

  @Test
  void aThreadThatWorksOrSpinsOrHasADeadlineNeverGivesWay() {
    queueHead();
    Policy spinning = new Policy(Rest.SPIN, null, PATIENCE);

    assertThat(passUntilGivingWay(SLEEPING, Wait.FOREVER, WORKING)).isEqualTo(ALL);
    assertThat(passUntilGivingWay(spinning, Wait.FOREVER, GREEDY)).isEqualTo(ALL);
    assertThat(passUntilGivingWay(SLEEPING, PATIENCE, GREEDY)).isEqualTo(ALL);
  }

  @Test
  void aPauseStartsTheTurnAfresh() {
    queueHead();
    for (int round = 0; round < 3; round++) {
      assertThat(pass(8 * PASSAGES_PER_LOOK)).isTrue();
      heap.now += 10 * PATIENCE;
    }
  }

  @Test
  void noIdleStrategyIsMadeForAFreeGate() {
    queueHead();
    Policy idling = new Policy(Rest.IDLE, () -> fail("asked for an idle strategy"), PATIENCE);

    assertThat(passUntilGivingWay(idling, Wait.FOREVER, GREEDY)).isEqualTo(ALL);
  }

  private void queueHead() {
    assertThat(ofHead.lock(heap.get(Header.EPOCH), heap.waitUnless(() -> false))).isTrue();
  }

  private boolean pass(int times) {
    return passUntilGivingWay(SLEEPING, Wait.FOREVER, GREEDY, times) == times;
  }

  private int passUntilGivingWay(Policy policy, long timeout, long nanosEach) {
    return passUntilGivingWay(policy, timeout, nanosEach, ALL);
  }

  private int passUntilGivingWay(Policy policy, long timeout, long nanosEach, int most) {
    int passages = 0;
    while (passages < most && turnstile.tryEnterInTurn(seat, policy, timeout)) {
      heap.now += nanosEach;
      turnstile.exit(seat);
      passages++;
    }
    return passages;
  }
}

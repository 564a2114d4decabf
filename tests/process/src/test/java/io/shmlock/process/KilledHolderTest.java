package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot.State;
import io.shmlock.harness.Eventually;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KilledHolderTest {
  @RegisterExtension final Stage stage = new Stage();

  @ParameterizedTest
  @ValueSource(strings = {"wait=sleep", "wait=spin", "wait=nap"})
  void aWaiterTakesOverAndIsTold(String wait) {
    List<Peer> peers = stage.join(2, wait);
    Peer holder = peers.get(0);
    Peer waiter = peers.get(1);
    holder.lock();
    holder.lock();
    waiter.begin("lock");
    stage.awaitQueued(1);

    holder.kill();

    waiter.finish();
    assertThat(waiter.previousOwnerDied()).isTrue();
    assertThat(waiter.count("getHoldCount")).isOne();
    // The janitor may have freed the gate, and counts the death after that.
    Eventually.until("it is counted", () -> stage.snapshot().counters().ownerDeaths() == 1);
  }

  @Test
  void oneTryLockRecoversAndSoDoesOneWithNoTimeToWait() {
    List<Peer> peers = stage.join(3);
    peers.get(0).lock();
    assertThat(peers.get(1).tryLock()).isFalse();

    peers.get(0).kill();
    assertThat(peers.get(1).tryLock()).isTrue();
    assertThat(peers.get(1).previousOwnerDied()).isTrue();
    peers.get(1).run("markConsistent");

    peers.get(1).kill();
    assertThat(peers.get(2).tryLock(Duration.ZERO)).isTrue();
    assertThat(peers.get(2).previousOwnerDied()).isTrue();
  }

  @Test
  void everyLaterHolderIsToldUntilOneMarksTheDataConsistent() {
    List<Peer> peers = stage.join(3);
    peers.get(0).lock();
    peers.get(0).kill();

    peers.get(1).lock();
    peers.get(1).unlock();
    peers.get(1).run("close");
    assertThat(stage.snapshot().state()).isEqualTo(State.INCONSISTENT);
    peers.get(2).lock();
    assertThat(peers.get(2).previousOwnerDied()).isTrue();
    peers.get(2).run("markConsistent");
    peers.get(2).unlock();

    peers.get(1).open().lock();
    assertThat(peers.get(1).previousOwnerDied()).isFalse();
  }

  @Test
  void aNewcomerInTheDeadHoldersOwnSlotIsTold() {
    Peer newcomer = stage.start();
    Peer holder = stage.join("capacity=1");
    holder.lock();
    holder.kill();
    assertThat(stage.snapshot().state()).isEqualTo(State.HOLDER_DEAD);

    newcomer.open().lock();

    assertThat(newcomer.previousOwnerDied()).isTrue();
  }

  @Test
  void theLastWaiterGetsInWhenTheHolderAndAllAheadOfItDieTogether() {
    List<Peer> peers = stage.join(4, "patience=0");
    peers.get(0).lock();
    for (int waiter = 1; waiter < peers.size(); waiter++) {
      peers.get(waiter).begin("lock");
      stage.awaitQueued(waiter);
    }

    List.of(2, 1, 0).forEach(victim -> peers.get(victim).process().startKilling());

    peers.get(3).finish();
    assertThat(peers.get(3).previousOwnerDied()).isTrue();
  }
}

package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoppedProcessTest {
  /** Several times the 80 ms after which a stopped waiter is passed over. */
  private static final Duration LONG_PAUSE = Duration.ofMillis(500);

  @RegisterExtension final Stage stage = new Stage();

  @Test
  void aStoppedHolderIsNeverRobbed() {
    List<Peer> peers = stage.join(3);
    Peer holder = peers.get(0);
    Peer waiter = peers.get(1);
    holder.lock();
    holder.stop();
    waiter.begin("lock");
    stage.awaitQueued(1);

    assertThat(peers.get(2).tryLock(LONG_PAUSE)).isFalse();
    assertThat(peers.get(2).tryLock()).isFalse();
    assertThat(waiter.pollDone()).isFalse();
    assertThat(stage.snapshot().state()).isEqualTo(LockSnapshot.State.HELD);

    holder.resume();
    holder.unlock();
    waiter.finish();
    assertThat(waiter.previousOwnerDied()).isFalse();
  }

  @Test
  void aHolderThatIsKilledWhileStoppedPassesTheLockOn() {
    List<Peer> peers = stage.join(2);
    peers.get(0).lock();
    peers.get(0).stop();
    peers.get(1).begin("lock");
    stage.awaitQueued(1);

    peers.get(0).kill();

    peers.get(1).finish();
    assertThat(peers.get(1).previousOwnerDied()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"patience=0", "patience=1"})
  void aStoppedWaiterIsPassedOverAndGetsItsTurnOnceItRunsAgain(String patience) {
    List<Peer> peers = stage.join(3, patience);
    Peer holder = peers.get(0);
    Peer stopped = peers.get(1);
    Peer behind = peers.get(2);
    holder.lock();
    stopped.begin("lock");
    stage.awaitQueued(1);
    behind.begin("lock");
    stage.awaitQueued(2);

    stopped.stop();
    holder.unlock();
    behind.finish();
    behind.unlock();
    holder.lock();

    stopped.resume();
    assertThat(behind.tryLock(Duration.ofMillis(50))).isFalse();
    assertThat(stopped.pollDone()).isFalse();
    holder.unlock();
    stopped.finish();
    assertThat(stopped.previousOwnerDied()).isFalse();
  }
}

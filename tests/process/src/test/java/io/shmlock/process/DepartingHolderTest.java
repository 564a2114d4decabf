package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DepartingHolderTest {
  @RegisterExtension final Stage stage = new Stage();

  @ParameterizedTest(name = "tokens={0}")
  @ValueSource(booleans = {true, false})
  void aThreadThatEndsIsADeadHolderAndItsJvmCarriesOn(boolean tokens) {
    Peer peer = stage.start(jvm -> jvm.flags("-Dshmlock.tokens=" + tokens));

    assertThatTheEndIsReported(peer, "platform");
  }

  @Test
  void aVirtualThreadThatEndsIsADeadHolder() {
    assertThatTheEndIsReported(stage.startWithVirtualThreads(), "virtual");
  }

  @ParameterizedTest
  @ValueSource(strings = {"exit", "halt", "SIGTERM", "main returns"})
  void aJvmThatExitsIsADeadHolder(String way) {
    Peer holder = stage.start();
    Peer waiter = stage.join();
    holder.open().lock();
    waiter.begin("lock");
    stage.awaitQueued(1);

    switch (way) {
      case "SIGTERM" -> holder.process().signal("TERM");
      case "main returns" -> holder.process().closeInput();
      default -> holder.thread("other").begin(way);
    }

    waiter.finish();
    assertThat(waiter.previousOwnerDied()).isTrue();
    assertThat(holder.process().awaitExit()).isEqualTo(way.equals("SIGTERM") ? 143 : 0);
  }

  private void assertThatTheEndIsReported(Peer peer, String thread) {
    Peer waiter = stage.join();
    Actor holder = peer.open().thread(thread);
    holder.lock();
    waiter.begin("lock");
    stage.awaitQueued(1);

    holder.end();

    waiter.finish();
    assertThat(waiter.previousOwnerDied()).isTrue();
    waiter.run("markConsistent");
    waiter.unlock();
    peer.lock();
    assertThat(peer.previousOwnerDied()).isFalse();
    assertThat(waiter.tryLock()).isFalse();
    assertThat(stage.snapshot().counters().ownerDeaths()).isOne();
  }
}

package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Eventually;
import io.shmlock.process.puppet.Counter;

/** A JVM that counts as fast as it can while another does the work under test. */
final class Rival {
  private final Stage stage;
  private final Counter counter;
  private final Peer peer;

  Rival(Stage stage, String... options) {
    this.stage = stage;
    this.counter = stage.counter();
    this.peer = stage.join(options);
    peer.begin("contend", 1);
    Eventually.until("the rival counts", () -> counter.value() > 0);
  }

  /** Checks that the rival still gets in, stops it, and checks the sum. */
  void assertNoIncrementWasLost(long countedByOthers) {
    long before = counter.value();
    Eventually.until("the rival counts on", () -> counter.value() > before + 1);
    counter.stop();
    long counted = countedByOthers + peer.resultAsCount();
    assertThat(counter.value()).isEqualTo(counted);
    assertThat(stage.snapshot().holder()).isEmpty();
    assertThat(stage.snapshot().waiters()).isEmpty();
  }
}

package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.layout.os.Platform;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MishapTest {
  @RegisterExtension final Stage stage = new Stage();

  @ParameterizedTest
  @ValueSource(strings = {"patience=0", "patience=1"})
  void interruptsTimeoutsAndExceptionsFromUserCodeLeaveOwnershipRight(String patience) {
    Peer peer = stage.start();
    Rival rival = new Rival(stage, patience);

    long counted = peer.open(patience).count("countThroughMishaps", 50);

    rival.assertNoIncrementWasLost(counted);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1", "-XX:TieredStopAtLevel=4"})
  void aStackOverflowInsideTheLockLeavesOwnershipRight(String compiler) {
    Peer peer = stage.start(jvm -> jvm.flags("-Xss256k", compiler));
    Rival rival = new Rival(stage, "patience=0");

    long counted = peer.open("patience=0").countInBatches("countAtTheEndOfTheStack", 5, 1);

    rival.assertNoIncrementWasLost(counted);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1"})
  void aCallThatOverflowsAmongOtherHoldsCanBeRepeated(String compiler) {
    Peer peer = stage.start(jvm -> jvm.flags("-Xss256k", compiler)).open();

    assertThat(peer.count("nestAtTheEndOfTheStack")).isPositive();

    assertThat(stage.join().tryLock()).isTrue();
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1", "-XX:TieredStopAtLevel=4"})
  void aCloseThatOverflowsTheStackIsFinishedByTheNext(String compiler) {
    Peer peer = stage.start(jvm -> jvm.flags("-Xss256k", compiler));

    long halfDone = peer.countInBatches("closeAtTheEndOfTheStack", 5, 6);

    assertThat(halfDone).isPositive();
    assertNothingIsLeftOpen(peer);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1"})
  void aFirstLockThatOverflowsTheStackLeavesNothingOpenAfterAClose(String compiler) {
    Peer peer = stage.start(jvm -> jvm.flags("-Xss256k", compiler));

    long overflowed = peer.countInBatches("lockFirstAtTheEndOfTheStack", 3, 2);

    assertThat(overflowed).isPositive();
    assertThat(stage.snapshot().members()).isEmpty();
    assertThat(stage.tokensInUse()).isZero();
    assertNothingIsLeftOpen(peer);
  }

  @Tag("slow")
  @Test
  void anOpenThatOverflowsTheStackLeavesNothingOpen() {
    // Interpreted, the cleaning up needs more stack than the compiled step that has overflowed.
    String[] flags = {
      "-Xss256k",
      "-XX:TieredStopAtLevel=4",
      "-Xbatch",
      "-XX:CompileThresholdScaling=0.02",
      "-XX:CompileCommand=quiet",
      "-XX:CompileCommand=exclude,*::close"
    };
    Peer peer = stage.start(jvm -> jvm.flags(flags));

    long overflowed = peer.countInBatches("openAtTheEndOfTheStack", 12, 1);

    assertThat(overflowed).isPositive();
    assertNothingIsLeftOpen(peer);
  }

  @Test
  void anInterruptEndsAWaitBehindAnotherJvmAndTheNextWaiterMovesUp() {
    Peer interrupted = stage.start();
    Peer next = stage.start();
    Peer holder = stage.join();
    holder.lock();
    interrupted.open("patience=0").begin("lockInterruptibly");
    stage.awaitReservation();
    next.open().begin("lock");
    stage.awaitQueued(2);

    interrupted.interrupt();

    assertThat(interrupted.result()).startsWith("threw java.lang.InterruptedException");
    holder.unlock();
    next.finish();
    assertThat(interrupted.count("getHoldCount")).isZero();
  }

  /** The portable back end closes through the JDK, whose steps cannot be taken up again. */
  private void assertNothingIsLeftOpen(Peer peer) {
    if (!Platform.isPortable()) {
      Footprint.of(peer, stage.lockFile()).assertHasNothingOfTheLock();
    }
  }
}

package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot.State;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.TokenRecord;
import io.shmlock.process.puppet.LargeWrites;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TokenTest {
  @RegisterExtension final Stage stage = new Stage();

  /** With the second flag, JNA's own classes make the native calls. */
  @ParameterizedTest
  @ValueSource(strings = {"-Dshmlock.tokens=true", "-Djna.nosys=true"})
  void theKernelMarksTheTokenOfAKilledHolderAndNotOfAStoppedOne(String flag) {
    Peer holder = stage.start(jvm -> jvm.flags(flag)).open();
    holder.lock();

    holder.stop();
    assertThat(tokenProvesDeath()).isFalse();
    holder.kill();
    assertThat(tokenProvesDeath()).isTrue();
  }

  @Test
  void theSuccessorOfAHolderKilledInsideAWriteSeesTheLastOfThatWrite() throws IOException {
    File data = Files.createFile(stage.file("data")).toFile();
    List<Peer> peers = stage.join(2, "wait=spin");
    Peer writer = peers.get(0);
    Peer successor = peers.get(1);
    // This thread's token is marked at once, while the writer is still in the kernel.
    writer.thread("idle").lock();
    writer.thread("idle").unlock();
    successor.count("lockAndMeasure", data);
    successor.unlock();
    writer.lock();
    successor.begin("lockAndMeasure", data);
    stage.awaitQueued(1);
    writer.begin("writeForEver", data);
    Eventually.until("a write is under way", () -> data.length() % LargeWrites.BYTES != 0);

    writer.kill();

    assertThat(successor.resultAsCount()).isEqualTo(data.length());
    assertThat(successor.previousOwnerDied()).isTrue();
  }

  @Tag("slow")
  @Test
  void threadsThatComeAndGoByTheThousandLeaveNoTokensAndNoDeathsBehind() {
    Peer peer = stage.start();
    Rival rival = new Rival(stage);
    long counted = peer.open().count("countInNewThreads", 100);
    Footprint before = Footprint.of(peer, stage.lockFile());

    counted += peer.count("countInNewThreads", 2000);

    rival.assertNoIncrementWasLost(counted);
    assertThat(stage.snapshot().counters().ownerDeaths()).isZero();
    Eventually.until("all tokens are back", () -> stage.tokensInUse() == 0);
    peer.lock();
    assertThat(GateWord.token(stage.gate())).isNotEqualTo(GateWord.NO_TOKEN);
    assertThat(Footprint.of(peer, stage.lockFile()).mappings())
        .isLessThan(before.mappings() + Footprint.DRIFT_IN_MAPPINGS);
  }

  @Test
  void aTokenThatAnotherThreadsCloseGaveBackIsNotMarkedWhenItsOldThreadEnds() {
    List<Peer> peers = stage.join(2);
    Peer former = peers.get(0);
    Peer next = peers.get(1);
    Actor user = former.thread("user");
    user.lock();
    int token = GateWord.token(stage.gate());
    user.unlock();
    former.run("close");
    next.lock();
    assertThat(GateWord.token(stage.gate())).isEqualTo(token).isNotEqualTo(GateWord.NO_TOKEN);

    user.end();
    assertThat(former.open().tryLock()).isFalse();
    former.kill();

    assertThat(tokenProvesDeath()).isFalse();
    assertThat(stage.snapshot().state()).isEqualTo(State.HELD);
    next.unlock();
  }

  @Test
  void aHolderWithoutATokenIsProvenDeadByItsByteLock() {
    Peer holder = stage.start(jvm -> jvm.flags("-Dshmlock.tokens=false"));
    Peer waiter = stage.join();
    holder.open().lock();
    assertThat(GateWord.token(stage.gate())).isEqualTo(GateWord.NO_TOKEN);
    waiter.begin("lock");
    stage.awaitQueued(1);

    holder.kill();

    waiter.finish();
    assertThat(waiter.previousOwnerDied()).isTrue();
  }

  private boolean tokenProvesDeath() {
    return stage.read(words -> TokenRecord.provesDeath(words, words.get(Header.GATE)));
  }
}

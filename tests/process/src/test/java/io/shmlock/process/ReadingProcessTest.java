package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot;
import io.shmlock.harness.Eventually;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ReadingProcessTest {
  /** Several times the 80 ms after which a stopped waiter is passed over. */
  private static final Duration LONG_PAUSE = Duration.ofMillis(400);

  @RegisterExtension final Stage stage = new Stage();

  @Test
  void aKilledReaderLeavesNoMarkAndTheWriterStillWaitsForTheLiveOne() {
    List<Peer> peers = stage.join(3);
    Peer killed = peers.get(0);
    Peer live = peers.get(1);
    Peer writer = peers.get(2);
    killed.run("read");
    killed.run("read");
    killed.thread("second").run("read");
    live.run("read");
    assertThat(writer.count("getReadLockCount")).isEqualTo(4);
    beginDraining(writer);

    killed.kill();

    Eventually.until("one reader is left", () -> readerPids().equals(List.of(live.pid())));
    assertThat(writer.pollDone()).isFalse();
    live.run("endRead");
    writer.finish();
    assertThat(writer.previousOwnerDied()).isFalse();
    assertThat(stage.snapshot().counters().ownerDeaths()).isZero();
  }

  @Test
  void aWriterLeavesAMarkOnlyIfItDiesInside() {
    List<Peer> peers = stage.join(3);
    Peer reader = peers.get(0);
    reader.run("read");
    beginDraining(peers.get(1));
    assertThat(reader.thread("late").ask("tryRead")).isFalse();

    peers.get(1).kill();

    assertThat(reader.thread("late").ask("tryRead")).isTrue();
    assertThat(reader.thread("late").previousOwnerDied()).isFalse();
    reader.thread("late").run("endRead");
    reader.run("endRead");
    peers.get(2).lock();
    reader.begin("read");
    stage.awaitQueued(1);

    peers.get(2).kill();

    reader.finish();
    assertThat(reader.previousOwnerDied()).isTrue();
  }

  @Tag("slow")
  @Test
  void aStoppedReaderIsNeverPassedAndAWriterThatGivesUpLetsOthersRead() {
    List<Peer> peers = stage.join(2);
    Peer stopped = peers.get(0);
    Peer writer = peers.get(1);
    stopped.run("read");
    stopped.stop();

    assertThat(writer.tryLock(LONG_PAUSE)).isFalse();
    assertThat(writer.tryLock()).isFalse();
    assertThat(writer.ask("tryRead")).isTrue();

    writer.run("endRead");
    stopped.resume();
    stopped.run("endRead");
    assertThat(writer.tryLock()).isTrue();
  }

  @Tag("slow")
  @Test
  void theNextTenantOfADeadReadersSlotInheritsNoHold() {
    Peer heir = stage.start();
    Peer reader = stage.join("capacity=1");
    reader.run("read");
    reader.kill();

    heir.open();

    assertThat(heir.count("getReadLockCount")).isZero();
    assertThat(heir.tryLock()).isTrue();
    assertThat(heir.previousOwnerDied()).isFalse();
  }

  @Tag("slow")
  @Test
  void aReadingThreadThatEndsLetsInAWriterOfAnotherProcess() {
    List<Peer> peers = stage.join(2);
    Actor ending = peers.get(0).thread("ending");
    ending.run("read");
    ending.run("read");
    beginDraining(peers.get(1));

    ending.end();

    peers.get(1).finish();
    assertThat(peers.get(1).previousOwnerDied()).isFalse();
  }

  private void beginDraining(Peer writer) {
    writer.begin("lock");
    stage.awaitDrain();
  }

  private List<Long> readerPids() {
    return stage.snapshot().readers().stream()
        .map(LockSnapshot.Reader::member)
        .map(LockSnapshot.Member::pid)
        .toList();
  }
}

package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MonitoringTest {
  @RegisterExtension final Stage stage = new Stage();

  @Test
  void oneJvmSeesTheHolderAndWaitersOfOthersForAsLongAsTheyLive() {
    Peer holder = stage.start();
    Peer waiting = stage.start();
    Peer watcher = stage.join();
    assertThat(watcher.ask("isLocked")).isFalse();
    assertThat(watcher.ask("hasQueuedThreads")).isFalse();

    holder.open("label=gateway").thread("booking").lock();
    waiting.open().begin("lock");
    waiting.thread("second").begin("lock");
    stage.awaitQueued(2);
    assertThat(watcher.ask("isLocked")).isTrue();
    assertThat(watcher.ask("hasQueuedThreads")).isTrue();
    assertThat(watcher.count("getQueueLength")).isEqualTo(2);
    assertThat(watcher.call("toString"))
        .contains(stage.lockFile().toString(), "booking", "gateway", "2 waiting")
        .contains("pid " + holder.pid());

    waiting.kill();
    assertThat(watcher.count("getQueueLength")).isZero();
    holder.kill();
    assertThat(watcher.ask("isLocked")).isFalse();
    assertThat(watcher.call("toString")).doesNotContain("held by thread", "waiting");
  }

  @Test
  void flightRecorderHearsOfWaitsAbortsDeathsAndEpochsButNotOfTheFastPath() throws IOException {
    List<Peer> peers = stage.join(3, "patience=0");
    Peer recorded = peers.get(0);
    Peer holder = peers.get(1);
    Peer waiter = peers.get(2);
    recorded.run("record");
    recorded.lock();
    recorded.unlock();
    holder.lock();
    holder.stop();
    Duration timeout = Duration.ofMillis(500);
    assertThat(recorded.tryLock(timeout)).isFalse();
    waiter.begin("lock");
    stage.awaitReservation();
    recorded.begin("lock");
    stage.awaitQueued(2);
    waiter.kill();
    holder.kill();
    recorded.finish();
    // This waits out a round of the janitor, which commits an event after it wakes the waiter.
    assertThat(recorded.count("getQueueLength")).isZero();

    List<RecordedEvent> events = eventsOf(recorded);

    assertThat(events).allMatch(it -> it.getString("path").equals(stage.lockFile().toString()));
    assertThat(named("ContendedWait", events))
        .extracting(it -> it.getBoolean("acquired"), it -> it.getThread().getJavaName())
        .containsExactlyInAnyOrder(tuple(false, "first"), tuple(true, "first"));
    assertThat(named("Abort", events))
        .singleElement()
        .matches(it -> it.getDuration("waited").compareTo(timeout) >= 0);
    assertThat(named("OwnerDeath", events)).singleElement().matches(it -> it.getInt("member") == 1);
    assertThat(named("NewEpoch", events))
        .isNotEmpty()
        .hasSize((int) stage.snapshot().counters().epochs())
        .noneMatch(it -> it.getString("reason").isBlank());
  }

  @Test
  void aWriterThatGetsTheGateAndGivesUpOnTheReadersMakesOneFailedWait() throws IOException {
    List<Peer> peers = stage.join(2);
    Peer recorded = peers.get(0);
    Peer holder = peers.get(1);
    recorded.run("record");
    holder.lock();
    holder.run("read");
    recorded.begin("lockInterruptibly");
    stage.awaitReservation();
    holder.unlock();
    stage.awaitDrain();
    recorded.interrupt();

    assertThat(recorded.result()).startsWith("threw java.lang.InterruptedException");
    assertThat(named("ContendedWait", eventsOf(recorded)))
        .extracting(it -> it.getBoolean("acquired"))
        .containsExactly(false);
  }

  @Test
  void aLockWhoseStoppedWriterHasOutwaitedTheReadersIsNotCalledFree() {
    List<Peer> peers = stage.join(2);
    Peer reader = peers.get(0);
    Peer writer = peers.get(1);
    reader.run("read");
    writer.begin("lock");
    stage.awaitDrain();
    writer.stop();
    reader.run("endRead");

    assertThat(reader.call("toString")).contains("claimed by a writer of pid " + writer.pid());
  }

  private List<RecordedEvent> eventsOf(Peer peer) throws IOException {
    Path file = stage.file("recording.jfr");
    peer.run("dumpRecording", file);
    return named("", RecordingFile.readAllEvents(file));
  }

  private static List<RecordedEvent> named(String name, List<RecordedEvent> events) {
    return events.stream()
        .filter(event -> event.getEventType().getName().startsWith("io.shmlock." + name))
        .toList();
  }
}

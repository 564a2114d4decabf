package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A JVM's heap is full at its first contended call, so nothing on that path has been linked. */
class OutOfMemoryTest {
  @RegisterExtension final Stage stage = new Stage();

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anUnlockLetsTheWaiterInAndKeepsItsOwnThreadOut(boolean tokens) {
    Peer starved = starved(tokens);
    Peer waiter = stage.join();
    starved.lock();
    waiter.begin("lock");
    stage.awaitReservation();

    assertThat(starved.count("onFullHeap", "unlock")).isZero();

    waiter.finish();
    assertThat(waiter.previousOwnerDied()).isFalse();
    assertThat(starved.tryLock()).isFalse();
    waiter.unlock();
    assertThat(starved.tryLock()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anAwaitEndsWithTheLockAndLeavesTheConditionWhole(boolean tokens) {
    Peer starved = starved(tokens);
    Peer other = stage.join();
    starved.lock();
    other.begin("lock");
    stage.awaitQueued(1);
    starved.begin("onFullHeap", "await");
    other.finish();
    other.run("signal", "ready");
    other.unlock();

    assertThat(starved.resultAsCount()).isOne();

    assertThat(other.tryLock()).isFalse();
    starved.unlock();
    Actor later = starved.thread("later");
    later.lock();
    later.begin("await", "ready");
    other.lock();
    other.run("signal", "ready");
    other.unlock();
    later.finish();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLockThatFailsLeavesNobodyInTheQueue(boolean tokens) {
    Peer starved = starved(tokens);
    Peer other = stage.join();
    other.lock();

    assertThat(starved.count("onFullHeap", "lock")).isZero();

    Eventually.until("the queue is empty", () -> stage.snapshot().queueLength() == 0);
    other.unlock();
    starved.lock();
    assertThat(starved.previousOwnerDied()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCloseKeepsNobodyOutAndASecondLeavesNothingOpen(boolean tokens) throws IOException {
    Peer starved = starved(tokens);
    starved.lock();
    starved.unlock();
    Path stayFull = Files.createFile(stage.file("stay-full"));

    starved.begin("closeOnFullHeap", stayFull);

    Eventually.until("the member has left", () -> stage.snapshot().members().isEmpty());
    assertThat(stage.join().tryLock()).isTrue();
    Files.delete(stayFull);
    starved.finish();
    starved.run("close");
    Footprint.of(starved, stage.lockFile()).assertHasNothingOfTheLock();
    assertThat(starved.open().tryLock()).isFalse();
  }

  private Peer starved(boolean tokens) {
    return stage.start(jvm -> jvm.flags("-Xmx16m", "-Dshmlock.tokens=" + tokens)).open();
  }
}

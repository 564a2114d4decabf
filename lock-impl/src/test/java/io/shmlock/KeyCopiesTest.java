package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Lock;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A key is the same lock to a thread through a second class loader's copy of the library. */
class KeyCopiesTest extends KeyContract {
  private AutoCloseable peers;
  private Lock peer;
  private Lock peersRead;

  @BeforeEach
  void openPeer() throws Exception {
    Class<?> type = TwoCopiesTest.Copy.LOADER.loadClass(LockTable.class.getName());
    assertThat(type).isNotSameAs(LockTable.class);
    peers = (AutoCloseable) type.getMethod("open", Path.class).invoke(null, table.path());
    peer = (Lock) type.getMethod("get", String.class).invoke(peers, lock.key());
    peersRead = (Lock) peer.getClass().getMethod("readLock").invoke(peer);
  }

  @AfterEach
  void closePeer() throws Exception {
    peers.close();
  }

  @Test
  void aThreadReentersThroughEitherCopyAndNoOtherThreadDoes() throws Exception {
    peer.lock();
    lock.lock();
    assertThat(table.lockAll(List.of(lock.key()), Duration.ZERO)).isTrue();
    assertThat(peer.tryLock()).isTrue();
    assertThat(table.get("other").getHoldCount()).isZero();
    assertThatThrownBy(() -> Caller.start(Executors.callable(lock::unlock)).result())
        .isInstanceOf(IllegalMonitorStateException.class);
    for (int holds = 4; holds > 0; holds--) {
      assertThat(lock.getHoldCount()).isEqualTo(holds);
      assertThat(isFreeForOthers(lock) || isFreeForOthers(peer)).isFalse();
      (holds % 2 == 0 ? peer : lock).unlock();
    }
    assertThat(isFreeForOthers(lock)).isTrue();
  }

  @Test
  void aBatchThatWaitsHasNoReentryThatItMightHaveToTakeBack() throws Exception {
    Set<Integer> holdsWhileWaiting = ConcurrentHashMap.newKeySet();
    WaitStrategy counting =
        WaitStrategy.idle(
            () -> {
              holdsWhileWaiting.add(lock.getHoldCount());
              Thread.currentThread().interrupt();
              return new YieldingIdleStrategy();
            });
    KeyLock later = table.get("later");
    later.lock();
    try (LockTable waiting = LockTable.open(table.path(), options().withWaitStrategy(counting))) {
      List<String> both = List.of(lock.key(), later.key());
      Callable<Boolean> batch = () -> waiting.lockAll(both, Duration.ofDays(1));
      assertThatThrownBy(Caller.start(() -> holding(peer, batch))::result)
          .isInstanceOf(InterruptedException.class);
    }
    later.unlock();

    assertThat(holdsWhileWaiting).containsExactly(1);
  }

  @Test
  void aReaderAddsHoldsThroughEitherCopyWhileAWriterWaits() throws Exception {
    peer.lock();
    lock.readLock().lock();
    lock.unlock();
    Caller<Boolean> writer = waitingFor(lock, () -> holding(lock, () -> true));
    lock.readLock().lock();
    peersRead.lock();
    assertThatThrownBy(lock::lock).isInstanceOf(IllegalMonitorStateException.class);
    for (int holds = 3; holds > 0; holds--) {
      assertThat(lock.getReadHoldCount()).isEqualTo(holds);
      (holds == 2 ? peersRead : lock.readLock()).unlock();
    }
    assertThat(writer.result()).isTrue();
  }

  @Test
  void aDeathIsSeenAndMendedThroughTheCopyThatDidNotAcquire() throws Exception {
    endHolding(lock);
    peer.lock();
    assertThat(lock.previousOwnerDied()).isTrue();
    lock.markConsistent();
    peers.close();
    assertThat(isFreeForOthers(lock)).isFalse();
    lock.unlock();
    assertThat(table.snapshot().keys()).isEmpty();
  }
}

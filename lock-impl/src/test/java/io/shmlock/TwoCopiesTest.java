package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.jna.Native;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Layout;
import io.shmlock.layout.file.LockFile;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.agrona.LangUtil;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A second class loader's copy of the library is the same lock to a thread. */
class TwoCopiesTest extends LockContract {
  private static final int POLLS_TO_REACH_THE_GATE = 50;

  private Lock peer;

  @BeforeEach
  void openPeer() throws Exception {
    peer = open(Copy.LOADER, lock.path());
  }

  @AfterEach
  void closePeer() throws Exception {
    ((AutoCloseable) peer).close();
  }

  @Test
  void aThreadReentersThroughEitherCopyInEveryWay() throws Exception {
    peer.lock();
    lock.lock();
    lock.lockInterruptibly();
    assertThat(lock.tryLock()).isTrue();
    assertThat(lock.tryLock(0, TimeUnit.SECONDS)).isTrue();
    assertThat(peer.tryLock()).isTrue();
    for (int holds = 6; holds > 0; holds--) {
      assertThat(lock.getHoldCount()).isEqualTo(holds);
      assertThat(isFreeForOthers()).isFalse();
      (holds % 2 == 0 ? peer : lock).unlock();
    }
    assertThat(isFreeForOthers()).isTrue();
    assertThatThrownBy(peer::unlock).isInstanceOf(IllegalMonitorStateException.class);
  }

  @Test
  void aWriterWhoseGateIsOverwrittenKeepsItsReadHoldThroughAClose() throws Exception {
    Path path = directory.resolve("overwritten.lock");
    SharedLock own = SharedLock.open(path, options());
    ((AutoCloseable) open(Copy.LOADER, path)).close();
    own.lock();
    own.readLock().lock();
    LockFile file = own.handle.lock().lockFile();
    file.words().set(Header.GATE, GateWord.free(file.fileId()) | GateWord.SHARED);
    assertThat(own.getHoldCount()).isZero();

    own.close();

    assertThat(LockSnapshot.of(path).readHolds()).isOne();
    own.readLock().unlock();
    assertThat(LockSnapshot.of(path).members()).isEmpty();
  }

  @Test
  void readersThatHaveQueuedGetInTogetherThoughAnotherMembersWriterWaits() throws Exception {
    CountDownLatch inside = new CountDownLatch(4);
    List<Caller<Boolean>> callers = new ArrayList<>();
    lock.lock();
    for (int i = 0; i < 4; i++) {
      callers.add(Caller.queued(lock, () -> meetInside(inside, lock.readLock()::lock)));
    }
    callers.add(Caller.queued(lock, this::passThroughPeer));
    lock.unlock();

    for (Caller<Boolean> caller : callers) {
      assertThat(caller.result()).isTrue();
    }
  }

  @Test
  void aReaderThatQueuesWhileTheFirstIsPreemptedGetsInWithIt() throws Exception {
    CountDownLatch inside = new CountDownLatch(2);
    AtomicInteger polls = new AtomicInteger();
    Semaphore processor = new Semaphore(0);
    // The head polls its signal between a look at the clock and a look at the gate.
    BooleanSupplier preemption =
        () -> {
          if (lock.hasQueuedThreads() && polls.incrementAndGet() == POLLS_TO_REACH_THE_GATE) {
            processor.acquireUninterruptibly();
          }
          return false;
        };
    lock.lock();
    Caller<Boolean> first =
        Caller.start(() -> meetInside(inside, () -> lock.readLock().lockUnless(preemption)));
    Caller.eventually(processor::hasQueuedThreads);
    Caller<Boolean> second = Caller.queued(lock, () -> meetInside(inside, lock.readLock()::lock));
    Caller<Boolean> writer = Caller.queued(lock, this::passThroughPeer);
    lock.unlock();
    processor.release();

    assertThat(List.of(first.result(), second.result(), writer.result())).containsOnly(true);
  }

  @Test
  void aReaderAddsHoldsThroughEitherCopyWhileAWriterWaits() throws Exception {
    Lock peersRead = (Lock) peer.getClass().getMethod("readLock").invoke(peer);
    peer.lock();
    lock.readLock().lock();
    lock.unlock();
    Caller<Integer> writer = Caller.queued(lock, () -> locked(lock::getReadLockCount));
    lock.readLock().lock();
    peersRead.lock();
    assertThat(lock.tryLock()).isFalse();
    assertThatThrownBy(lock::lock).isInstanceOf(IllegalMonitorStateException.class);
    for (int holds = 3; holds > 0; holds--) {
      assertThat(lock.getReadHoldCount()).isEqualTo(holds);
      (holds == 2 ? peersRead : lock.readLock()).unlock();
    }
    assertThat(writer.result()).isZero();
  }

  @Test
  void anotherThreadCanNeitherEnterNorUnlockThroughTheOtherCopy() throws Exception {
    lock.lock();
    assertThat(Caller.start(() -> peer.tryLock()).result()).isFalse();
    assertThatThrownBy(() -> Caller.start(Executors.callable(peer::unlock)).result())
        .isInstanceOf(IllegalMonitorStateException.class);
    lock.unlock();
  }

  @Test
  void aCopyThatOpensLaterJoinsAHoldThatHasBegun() throws Exception {
    try (SharedLock first = SharedLock.open(directory.resolve("other.lock"))) {
      first.lock();
      Lock second = open(Copy.LOADER, first.path());
      assertThat(second.tryLock()).isTrue();
      assertThat(first.getHoldCount()).isEqualTo(2);
      second.unlock();
      first.unlock();
      ((AutoCloseable) second).close();
    }
  }

  @Test
  void aHoldOfOneFileIsNoHoldOfAnother() throws Exception {
    try (SharedLock other = SharedLock.open(directory.resolve("other.lock"))) {
      peer.lock();
      assertThat(other.isHeldByCurrentThread()).isFalse();
      peer.unlock();
    }
  }

  @Test
  @SuppressWarnings("WaitNotInLoop") // The one signal is what is tested.
  void awaitGivesUpAndRestoresTheHoldsOfBothCopies() throws Exception {
    Condition ready = lock.condition("ready");
    peer.lock();
    lock.lock();
    Caller<Boolean> signaller =
        Caller.queued(
            lock,
            () -> {
              peer.lock();
              ready.signal();
              peer.unlock();
              return true;
            });
    assertThat(ready.await(1, TimeUnit.MINUTES)).isTrue();
    assertThat(signaller.result()).isTrue();
    assertThat(lock.getHoldCount()).isEqualTo(2);
    lock.unlock();
    peer.unlock();
    assertThat(isFreeForOthers()).isTrue();
  }

  @Test
  void aDeathIsSeenAndMendedThroughTheCopyThatDidNotAcquire() throws Exception {
    killHolder();
    peer.lock();
    assertThat(lock.previousOwnerDied()).isTrue();
    lock.markConsistent();
    assertThat(isFreeForOthers()).isFalse();
    peer.unlock();
    assertThat(lock.snapshot().state()).isEqualTo(LockSnapshot.State.FREE);
  }

  @Test
  void aCopyThatClosesWhileItCountsTheHoldsKeepsThemUntilTheLastUnlock() throws Exception {
    peer.lock();
    lock.lock();
    peer.unlock();
    ((AutoCloseable) peer).close();
    assertThat(isFreeForOthers()).isFalse();
    lock.unlock();
    assertThat(lock.snapshot().members()).hasSize(1);
    assertThat(lock.snapshot().state()).isEqualTo(LockSnapshot.State.FREE);
  }

  @Test
  void callsThroughBothCopiesStillExclude() throws Exception {
    int threads = 3;
    int rounds = 300;
    int[] count = {0};
    List<Caller<Boolean>> callers = new ArrayList<>();
    for (int index = 0; index < threads; index++) {
      callers.add(
          Caller.start(
              () -> {
                for (int round = 0; round < rounds; round++) {
                  peer.lock();
                  int before = count[0];
                  lock.markConsistent();
                  count[0] = before + 1;
                  peer.unlock();
                }
                return true;
              }));
    }
    for (Caller<Boolean> caller : callers) {
      caller.result();
    }
    assertThat(count[0]).isEqualTo(threads * rounds);
  }

  /** Returns false if the other readers do not come in while this one is inside. */
  private boolean meetInside(CountDownLatch inside, Runnable entry) throws InterruptedException {
    entry.run();
    try {
      inside.countDown();
      return inside.await(20, TimeUnit.SECONDS);
    } finally {
      lock.readLock().unlock();
    }
  }

  private boolean passThroughPeer() {
    peer.lock();
    peer.unlock();
    return true;
  }

  private static Lock open(ClassLoader loader, Path file) throws ReflectiveOperationException {
    Class<?> type = loader.loadClass(SharedLock.class.getName());
    assertThat(type).isNotSameAs(SharedLock.class);
    return (Lock) type.getMethod("open", Path.class).invoke(null, file);
  }

  static final class Copy {
    static final ClassLoader LOADER =
        new URLClassLoader(
            Stream.of(SharedLock.class, Layout.class, Native.class, LangUtil.class)
                .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                .toArray(URL[]::new),
            ClassLoader.getPlatformClassLoader());
  }
}

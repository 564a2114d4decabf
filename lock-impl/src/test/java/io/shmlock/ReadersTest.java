package io.shmlock;

import static io.shmlock.Caller.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.LockSnapshot.State;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The contract of the read side, among the threads of one JVM. */
class ReadersTest extends LockContract {
  private ReadLock read;

  @BeforeEach
  void takeReadSide() {
    read = lock.readLock();
  }

  @Test
  void readersShareTheLockAndKeepWritersOut() throws Exception {
    read.lock();
    assertThat(isReadableForOthers()).isTrue();
    assertThat(isFreeForOthers()).isFalse();
    assertThat(lock.isLocked()).isFalse();
    assertThat(lock.snapshot().state()).isEqualTo(State.HELD);
    assertThat(lock.toString()).contains("read by pid " + ProcessHandle.current().pid());
    read.unlock();
    assertThat(isFreeForOthers()).isTrue();
    assertThat(locked(this::isReadableForOthers)).isFalse();
    assertThat(lock.snapshot().state()).isEqualTo(State.FREE);
  }

  @Test
  void everyWayOfReenteringCountsEvenWhileAWriterWaits() throws Exception {
    read.lock();
    Caller<Integer> writer = Caller.queued(lock, () -> locked(lock::getReadLockCount));
    assertThat(lock.hasQueuedThread(writer.thread)).isTrue();
    assertThat(lock.snapshot().drainingWriter()).isPresent();
    assertThat(lock.snapshot().holder()).isEmpty();
    assertThat(isReadableForOthers()).isFalse();
    read.lock();
    read.lockInterruptibly();
    assertThat(read.tryLock() && read.tryLock(Duration.ZERO) && read.lockUnless(() -> false))
        .isTrue();
    for (int holds = 6; holds > 0; holds--) {
      assertThat(lock.getReadHoldCount()).isEqualTo(holds);
      assertThat(lock.getReadLockCount()).isEqualTo(holds);
      read.unlock();
    }
    assertThat(writer.result()).isZero();
    assertThatThrownBy(read::unlock)
        .isInstanceOf(IllegalMonitorStateException.class)
        .hasMessageContaining("read lock");
  }

  @Test
  void aWriterDowngradesWithoutLettingAnotherIn() throws Exception {
    ReadWriteLock both = lock.asReadWriteLock();
    both.writeLock().lock();
    both.readLock().lock();
    both.writeLock().lock();
    both.writeLock().unlock();
    both.writeLock().unlock();
    assertThat(lock.getHoldCount()).isZero();
    assertThat(isFreeForOthers()).isFalse();
    assertThat(isReadableForOthers()).isTrue();
    both.readLock().unlock();
    assertThat(isFreeForOthers()).isTrue();
  }

  @Test
  void anUpgradeIsRefusedAtOnceWithTheReason() throws Exception {
    read.lock();
    assertThat(lock.tryLock()).isFalse();
    assertThat(lock.tryLock(Duration.ZERO)).isFalse();
    assertRefusedWhileReading(() -> locked(() -> true));
    assertRefusedWhileReading(() -> lock.tryLock(1, TimeUnit.DAYS));
    assertRefusedWhileReading(() -> lock.lockUnless(() -> false));
    assertThat(isReadableForOthers()).isTrue();
    read.unlock();
  }

  @Test
  @SuppressWarnings("WaitNotInLoop") // It must not wait.
  void onlyAWriterWithoutReadHoldsAwaits() {
    assertThatThrownBy(read::newCondition).isInstanceOf(UnsupportedOperationException.class);
    Condition condition = lock.newCondition();
    lock.lock();
    read.lock();
    assertRefusedWhileReading(() -> condition.awaitNanos(1));
    assertThat(lock.getHoldCount()).isOne();
    read.unlock();
    lock.unlock();
  }

  @Test
  @SuppressWarnings("WaitNotInLoop") // One signal is sent.
  void aWriterThatComesBackFromAwaitWaitsForReaders() throws Exception {
    Condition condition = lock.condition("changed");
    Caller<Integer> waiter =
        Caller.start(
            () ->
                locked(
                    () -> {
                      condition.await();
                      return lock.getReadLockCount();
                    }));
    eventually(() -> locked(() -> lock.hasWaiters(condition)));
    lock.lock();
    condition.signal();
    read.lock();
    lock.unlock();
    eventually(() -> lock.snapshot().drainingWriter().isPresent());
    read.unlock();
    assertThat(waiter.result()).isZero();
  }

  @Test
  void aWriterThatGivesUpLetsQueuedReadersIn() throws Exception {
    read.lock();
    AtomicBoolean abort = new AtomicBoolean();
    Caller<Boolean> writer = Caller.queued(lock, () -> lock.lockUnless(abort::get));
    Caller<Boolean> reader = Caller.queued(lock, () -> reading(read, () -> true));
    abort.set(true);
    assertThat(writer.result()).isFalse();
    assertThat(reader.result()).isTrue();
    assertThat(Caller.start(() -> lock.tryLock(Duration.ofMillis(2))).result()).isFalse();
    assertThat(isReadableForOthers()).isTrue();
    read.unlock();
    assertThat(lock.previousOwnerDied()).isFalse();
  }

  @Test
  void aReaderGivesUpOnATimeoutAnInterruptOrASignal() throws Exception {
    lock.lock();
    assertThat(Caller.start(() -> read.tryLock(Duration.ofMillis(2))).result()).isFalse();
    Caller<Boolean> interrupted = Caller.queued(lock, () -> read.tryLock(1, TimeUnit.DAYS));
    interrupted.thread.interrupt();
    assertThatThrownBy(interrupted::result).isInstanceOf(InterruptedException.class);
    AtomicBoolean abort = new AtomicBoolean();
    Caller<Boolean> aborted = Caller.queued(lock, () -> read.lockUnless(abort::get));
    abort.set(true);
    assertThat(aborted.result()).isFalse();
    lock.unlock();
    assertThat(lock.getReadLockCount()).isZero();
  }

  @Test
  void queuedReadersAreAllInsideAtOnce() throws Exception {
    CountDownLatch inside = new CountDownLatch(4);
    List<Caller<Boolean>> readers = new ArrayList<>();
    lock.lock();
    for (int i = 0; i < 4; i++) {
      readers.add(Caller.queued(lock, () -> reading(read, () -> meet(inside))));
    }
    lock.unlock();
    for (Caller<Boolean> reader : readers) {
      assertThat(reader.result()).isTrue();
    }
  }

  @Test
  void aReaderThatEndsBlocksNobodyAndLeavesNoMark() throws Exception {
    Caller.start(() -> read.tryLock() && read.tryLock(Duration.ZERO)).result();
    assertThat(lock.tryLock()).isTrue();
    assertThat(lock.previousOwnerDied()).isFalse();
    assertThat(lock.snapshot().counters().ownerDeaths()).isZero();
    lock.unlock();
  }

  @Test
  void aReaderThatEndsUnderAWaitingWriterLetsItIn() throws Exception {
    CountDownLatch end = new CountDownLatch(2);
    Caller<Boolean> reader = Caller.start(() -> read.tryLock() && meet(end));
    eventually(() -> end.getCount() == 1);
    Caller<Boolean> writer = Caller.queued(lock, () -> locked(lock::previousOwnerDied));
    end.countDown();
    assertThat(reader.result()).isTrue();
    assertThat(writer.result()).isFalse();
  }

  @Tag("slow")
  @Test
  void anEndedReaderIsForgottenAmongManyThreadsThoughNoWriterWaits() throws Exception {
    Phaser crowd = new Phaser(1);
    for (int i = 0; i < 200; i++) {
      crowd.register();
      Caller.start(() -> reading(read, crowd::arrive) + crowd.awaitAdvance(0));
    }
    try {
      eventually(() -> crowd.getUnarrivedParties() == 1);
      assertThat(Caller.start(read::tryLock).result()).isTrue();

      eventually(() -> lock.getReadLockCount() == 0);
    } finally {
      crowd.arrive();
    }
  }

  @Test
  void readersSeeTheMarkOfAWriterThatEndedInside() throws Exception {
    assertThat(reading(read, lock::previousOwnerDied)).isFalse();
    killHolder();
    read.lock();
    assertThat(lock.previousOwnerDied()).isTrue();
    assertThat(Caller.start(() -> reading(read, lock::previousOwnerDied)).result()).isTrue();
    assertThatThrownBy(lock::markConsistent).isInstanceOf(IllegalMonitorStateException.class);
    read.unlock();
    lock.lock();
    lock.markConsistent();
    lock.unlock();
    assertThat(reading(read, lock::previousOwnerDied)).isFalse();
  }

  @Test
  void aReaderRunsTheOwnerDeathHandlerAsAWriter() throws Exception {
    List<Integer> writeHolds = new ArrayList<>();
    LockOptions repairing =
        options()
            .withOwnerDeathHandler(
                held -> {
                  writeHolds.add(held.getHoldCount());
                  if (writeHolds.size() == 1) {
                    throw new ArithmeticException();
                  }
                  held.markConsistent();
                });
    try (SharedLock handle = SharedLock.open(lock.path(), repairing)) {
      killHolder();
      assertThatThrownBy(handle.readLock()::lock).isInstanceOf(ArithmeticException.class);
      assertThat(isFreeForOthers()).isTrue();
      handle.readLock().lock();
      assertThat(writeHolds).containsExactly(1, 1);
      assertThat(handle.previousOwnerDied()).isFalse();
      assertThat(handle.getHoldCount()).isZero();
      assertThat(isReadableForOthers()).isTrue();
      assertThat(isFreeForOthers()).isFalse();
      handle.readLock().unlock();
    }
  }

  @Test
  void aReaderKeepsItsHoldPastAClose() throws Exception {
    read.lock();
    lock.close();
    assertThat(LockSnapshot.of(lock.path()).readHolds()).isOne();
    assertThat(lock.previousOwnerDied()).isFalse();
    assertThatThrownBy(read::lock).isInstanceOf(IllegalStateException.class);
    read.unlock();
    assertThat(LockSnapshot.of(lock.path()).members()).isEmpty();
  }

  @Test
  void neitherSideStarvesAndNoWriterMeetsAReader() throws Exception {
    AtomicInteger readersInside = new AtomicInteger();
    CountDownLatch served = new CountDownLatch(4);
    List<Caller<Integer>> callers = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      boolean writes = i < 2;
      callers.add(
          Caller.start(
              () -> {
                int met = 0;
                for (int round = 1; served.getCount() > 0; round++) {
                  if (writes) {
                    met += locked(readersInside::get);
                  } else {
                    reading(read, () -> linger(readersInside));
                  }
                  if (round == 50) {
                    served.countDown();
                  }
                }
                return met;
              }));
    }
    for (Caller<Integer> caller : callers) {
      assertThat(caller.result()).isZero();
    }
  }

  @SuppressWarnings("ThreadPriorityCheck") // It only gives a writer the chance to intrude.
  private static int linger(AtomicInteger inside) {
    inside.incrementAndGet();
    Thread.yield();
    return inside.decrementAndGet();
  }

  private static boolean meet(CountDownLatch latch) throws InterruptedException {
    latch.countDown();
    return latch.await(30, TimeUnit.SECONDS);
  }

  private static void assertRefusedWhileReading(Callable<?> call) {
    assertThatThrownBy(call::call)
        .isInstanceOf(IllegalMonitorStateException.class)
        .hasMessageContaining("while it holds the read lock");
  }

  private static <T> T reading(Lock side, Callable<T> body) throws Exception {
    side.lock();
    try {
      return body.call();
    } finally {
      side.unlock();
    }
  }

  private boolean isReadableForOthers() throws Exception {
    return Caller.start(
            () -> {
              boolean readable = read.tryLock();
              if (readable) {
                read.unlock();
              }
              return readable;
            })
        .result();
  }
}

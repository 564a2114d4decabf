package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.Lock;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a key's lock does when threads meet, under every way of waiting. */
@ParameterizedClass
@ValueSource(strings = {"sleep", "spin", "idle", "strict"})
class KeyLockTest extends KeyContract {
  @Parameter String variant;

  @Override
  LockOptions options() {
    LockOptions defaults = LockOptions.defaults();
    return switch (variant) {
      case "spin" -> defaults.withWaitStrategy(WaitStrategy.busySpin());
      case "idle" -> defaults.withWaitStrategy(WaitStrategy.idle(BackoffIdleStrategy::new));
      case "strict" -> defaults.withPatience(Duration.ZERO);
      default -> defaults;
    };
  }

  @Test
  void aThreadReentersInEveryWayThroughAnyObjectOrHandle() throws Exception {
    try (LockTable second = LockTable.open(table.path())) {
      lock.lock();
      table.get("key").lockInterruptibly();
      assertThat(second.get("key").tryLock()).isTrue();
      assertThat(lock.tryLock(0, TimeUnit.SECONDS)).isTrue();
      assertThat(lock.lockUnless(() -> false)).isTrue();
      for (int holds = 5; holds > 0; holds--) {
        assertThat(second.get("key").getHoldCount()).isEqualTo(holds);
        assertThat(isFreeForOthers(lock)).isFalse();
        (holds % 2 == 0 ? lock : second.get("key")).unlock();
      }
      assertThat(lock.isLocked()).isFalse();
      assertThat(second.get("key")).isEqualTo(lock).hasSameHashCodeAs(lock);
    }
  }

  @Test
  void onlyTheHolderOfThatKeyAndSideUnlocks() throws Exception {
    lock.lock();
    assertThatThrownBy(() -> Caller.start(Executors.callable(lock::unlock)).result())
        .isInstanceOf(IllegalMonitorStateException.class)
        .hasMessageContaining("does not hold the lock of key \"key\"");
    assertThatThrownBy(table.get("other")::unlock).isInstanceOf(IllegalMonitorStateException.class);
    assertThatThrownBy(table.get("other")::markConsistent)
        .isInstanceOf(IllegalMonitorStateException.class);
    assertThatThrownBy(lock.readLock()::unlock).isInstanceOf(IllegalMonitorStateException.class);
    assertThat(Caller.start(lock::isLocked).result()).isTrue();
    lock.unlock();
  }

  @Test
  void aWaitEndsByTimeoutInterruptOrSignalAndLeavesNothing() throws Exception {
    lock.lock();
    long start = System.nanoTime();
    assertThat(Caller.start(() -> lock.tryLock(Duration.ofMillis(5))).result()).isFalse();
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(5_000_000);

    AtomicBoolean abort = new AtomicBoolean();
    Caller<Boolean> aborted = waitingFor(lock, () -> lock.readLock().lockUnless(abort::get));
    Caller<Boolean> interrupted = waitingFor(lock, () -> lock.tryLock(1, TimeUnit.DAYS));
    interrupted.thread.interrupt();
    assertThatThrownBy(interrupted::result).isInstanceOf(InterruptedException.class);
    abort.set(true);
    assertThat(aborted.result()).isFalse();

    lock.unlock();
    assertThat(table.snapshot().keys()).isEmpty();
    assertThat(lock.tryLock(Duration.ZERO)).isTrue();
    lock.unlock();
  }

  @Test
  void aPlainWaitOutlastsAnInterruptAndKeepsIt() throws Exception {
    lock.lock();
    Caller<Boolean> first = waitingFor(lock, () -> holding(lock, Thread::interrupted));
    Caller<Boolean> second = waitingFor(lock, () -> holding(lock, Thread::interrupted));
    first.thread.interrupt();
    second.thread.interrupt();
    lock.unlock();
    assertThat(first.result()).isTrue();
    assertThat(second.result()).isTrue();
  }

  @Test
  void theWaitersOfOneJvmAreServedInTheirOrder() throws Exception {
    List<Integer> order = new ArrayList<>();
    List<Caller<Boolean>> callers = new ArrayList<>();
    lock.lock();
    for (int i = 0; i < 3; i++) {
      int number = i;
      callers.add(waitingFor(lock, () -> holding(lock, () -> order.add(number))));
    }
    lock.unlock();
    for (Caller<Boolean> caller : callers) {
      caller.result();
    }
    assertThat(order).containsExactly(0, 1, 2);
  }

  @Test
  void anAbortSignalMayLookAtTheTableAndMayNotLockAKey() throws Exception {
    lock.lock();
    KeyLock other = table.get("other");
    AtomicInteger calls = new AtomicInteger();
    Caller<Boolean> caller =
        Caller.start(
            () ->
                lock.lockUnless(
                    () -> calls.incrementAndGet() > 1 && lock.isLocked() && other.tryLock()));
    assertThatThrownBy(caller::result)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("abort signal");
    lock.unlock();
    assertThat(table.snapshot().keys()).isEmpty();
  }

  @Test
  void readersShareAKeyAndAWaitingWriterKeepsOnlyNewOnesOut() throws Exception {
    Lock read = lock.readLock();
    read.lock();
    churn();
    assertThat(isFreeForOthers(read)).isTrue();
    assertThat(isFreeForOthers(lock)).isFalse();
    Caller<Integer> writer = waitingFor(lock, () -> holding(lock, lock::getReadHoldCount));
    Caller.eventually(() -> !isFreeForOthers(read));
    table.get("key").readLock().lock();
    assertThat(lock.getReadHoldCount()).isEqualTo(2);
    read.unlock();
    read.unlock();
    assertThat(writer.result()).isZero();
    assertThat(isFreeForOthers(read)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"012", "021", "102", "120", "201", "210"})
  void aKeyIsReadUntilItsLastReaderLeavesInWhateverOrder(String order) throws Exception {
    KeyLock key = table.get("account");
    List<CountDownLatch> leave = new ArrayList<>();
    List<Caller<Boolean>> readers = new ArrayList<>();
    for (int i = 0; i < order.length(); i++) {
      CountDownLatch inside = new CountDownLatch(1);
      CountDownLatch mayLeave = new CountDownLatch(1);
      leave.add(mayLeave);
      readers.add(
          Caller.start(
              () ->
                  holding(
                      key.readLock(),
                      () -> {
                        inside.countDown();
                        mayLeave.await();
                        return true;
                      })));
      inside.await();
    }

    for (int reader : order.chars().map(Character::getNumericValue).toArray()) {
      assertThat(key.tryLock()).isFalse();
      leave.get(reader).countDown();
      assertThat(readers.get(reader).result()).isTrue();
    }

    assertThat(key.tryLock()).isTrue();
    key.unlock();
  }

  @Test
  void aWriterDowngradesAndAReaderCannotUpgrade() throws Exception {
    lock.lock();
    lock.readLock().lock();
    lock.lock();
    lock.unlock();
    assertThat(isFreeForOthers(lock.readLock())).isFalse();
    lock.unlock();
    assertThat(isFreeForOthers(lock.readLock())).isTrue();
    assertThat(isFreeForOthers(lock)).isFalse();
    assertThat(lock.tryLock()).isFalse();
    assertThat(lock.tryLock(Duration.ZERO)).isFalse();
    assertThatThrownBy(lock::lock).isInstanceOf(IllegalMonitorStateException.class);
    lock.asReadWriteLock().readLock().unlock();
    assertThat(isFreeForOthers(lock)).isTrue();
  }

  @Test
  void closingEndsTheWaitsAndLeavesTheHolds() throws Exception {
    try (LockTable second = LockTable.open(table.path())) {
      lock.lock();
      table.get("read").readLock().lock();
      Caller<Boolean> first = waitingFor(lock, () -> holding(lock, () -> true));
      Caller<Boolean> behind = waitingFor(lock, () -> holding(lock.readLock(), () -> true));
      table.close();
      assertThatThrownBy(first::result).hasMessageContaining("closed");
      assertThatThrownBy(behind::result).hasMessageContaining("closed");
      assertThatThrownBy(lock::tryLock).isInstanceOf(IllegalStateException.class);
      assertThat(isFreeForOthers(second.get("key"))).isFalse();
    }
    assertThat(lock.previousOwnerDied()).isFalse();
    lock.unlock();
    assertThat(TableSnapshot.of(table.path()).keys()).hasSize(1);
    table.get("read").readLock().unlock();
    assertThat(TableSnapshot.of(table.path()).file().members()).isEmpty();
    assertThat(lock.getHoldCount()).isZero();
    assertThat(lock.toString()).endsWith("closed]");
  }

  @Test
  void threadsExcludeEachOtherWhileEntriesChangeKeys() throws Exception {
    int keys = 2 * LIMIT;
    AtomicIntegerArray inside = new AtomicIntegerArray(keys);
    List<KeyLock> kept = new ArrayList<>();
    for (int key = 0; key < keys; key++) {
      kept.add(table.get("k" + key));
    }
    List<Caller<Integer>> callers = new ArrayList<>();
    for (int thread = 0; thread < 4; thread++) {
      callers.add(
          Caller.start(
              () -> {
                int clashes = 0;
                for (int round = 0; round < 3000; round++) {
                  int key = ThreadLocalRandom.current().nextInt(keys);
                  KeyLock each = round % 2 == 0 ? kept.get(key) : table.get("k" + key);
                  boolean reads = round % 3 == 0;
                  int weight = reads ? 1 : 100;
                  Lock side = reads ? each.readLock() : each;
                  side.lock();
                  clashes += inside.getAndAdd(key, weight) >= (reads ? 100 : 1) ? 1 : 0;
                  inside.getAndAdd(key, -weight);
                  side.unlock();
                }
                return clashes;
              }));
    }
    for (Caller<Integer> caller : callers) {
      assertThat(caller.result()).isZero();
    }
    assertThat(table.snapshot().keys()).isEmpty();
  }
}

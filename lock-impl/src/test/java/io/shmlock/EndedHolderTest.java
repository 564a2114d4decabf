package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.internal.lifetime.OpenLock;
import io.shmlock.internal.waiting.Blocker;
import java.io.IOException;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class EndedHolderTest extends LockContract {
  @Test
  void theMarkStaysForEveryHolderUntilOneClearsIt() throws Exception {
    killHolder();
    assertThat(locked(lock::previousOwnerDied)).isTrue();
    assertThat(lock.snapshot().state()).isEqualTo(LockSnapshot.State.INCONSISTENT);
    lock.lock();
    assertThat(lock.previousOwnerDied()).isTrue();
    lock.markConsistent();
    lock.unlock();
    assertThat(locked(lock::previousOwnerDied)).isFalse();
    assertThat(lock.snapshot().counters().ownerDeaths()).isOne();
  }

  @Test
  void aMarkMakesNoLoneThreadWait() throws Exception {
    killHolder();
    assertThat(locked(lock::previousOwnerDied)).isTrue();
    long waits = lock.snapshot().counters().contended();

    for (int i = 0; i < 10; i++) {
      assertThat(locked(lock::previousOwnerDied)).isTrue();
    }

    assertThat(lock.snapshot().counters().contended()).isEqualTo(waits);
  }

  @Test
  void callsThatDoNotWaitRecoverToo() throws Exception {
    assertThat(locked(lock::previousOwnerDied)).isFalse();
    killHolder();
    assertThat(lock.tryLock()).isTrue();
    lock.unlock();
    killHolder();
    assertThat(lock.tryLock(Duration.ZERO)).isTrue();
    lock.unlock();
    killHolder();
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  void theHandlerRunsWithTheLockHeldUntilItMarksTheDataConsistent() throws Exception {
    AtomicInteger runs = new AtomicInteger();
    Consumer<SharedLock> repairsAtTheSecondTry =
        held -> {
          if (runs.addAndGet(held.getHoldCount()) == 2) {
            held.markConsistent();
          }
        };
    try (SharedLock handled = withHandler(repairsAtTheSecondTry)) {
      killHolder();
      for (int i = 0; i < 3; i++) {
        handled.lock();
        handled.unlock();
      }
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  @SuppressWarnings("WaitNotInLoop") // One await is what is tested.
  void aHandlerThatAwaitsIsNotRunWithinItself() throws Exception {
    AtomicInteger runs = new AtomicInteger();
    Consumer<SharedLock> awaiting =
        held -> {
          runs.incrementAndGet();
          assertThatNoException().isThrownBy(() -> held.newCondition().awaitNanos(1));
          held.markConsistent();
        };
    try (SharedLock handled = withHandler(awaiting)) {
      for (int deaths = 1; deaths <= 2; deaths++) {
        killHolder();
        handled.lock();
        handled.unlock();
        assertThat(runs).hasValue(deaths);
      }
    }
  }

  @Test
  @SuppressWarnings("WaitNotInLoop") // One await is what is tested.
  void aDeathDuringAHandlersAwaitIsHandledToo() throws Exception {
    AtomicInteger runs = new AtomicInteger();
    Consumer<SharedLock> awaiting =
        held -> {
          held.markConsistent();
          if (runs.incrementAndGet() == 1) {
            Condition left = held.newCondition();
            Caller.start(
                () -> {
                  lock.lock();
                  left.signal();
                  return true;
                });
            left.awaitUninterruptibly();
          }
        };
    try (SharedLock handled = withHandler(awaiting)) {
      killHolder();
      handled.lock();
      assertThat(handled.previousOwnerDied()).isFalse();
      handled.unlock();
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  @SuppressWarnings("WaitNotInLoop") // One await is what is tested.
  void aWaiterThatFellAsleepInACrowdIsWokenByADeath() throws Exception {
    // Stands in for so many other conditions that this one's waiter would sleep for hours.
    Field sleepers = OpenLock.class.getDeclaredField("localSleepers");
    sleepers.setAccessible(true);
    AtomicInteger crowd = (AtomicInteger) sleepers.get(lock.handle.lock());
    int others = crowd.addAndGet(10_000_000);
    try (SharedLock sleeping = SharedLock.open(lock.path())) {
      Condition never = sleeping.newCondition();
      Caller<Boolean> waiter =
          Caller.start(
              () ->
                  locked(
                      () -> {
                        never.awaitUninterruptibly();
                        return lock.previousOwnerDied();
                      }));
      // The janitor wakes a lock's first sleeper once, to give it a blocker.
      Caller.eventually(
          () -> LockSupport.getBlocker(waiter.thread) instanceof Blocker && crowd.get() > others);
      crowd.addAndGet(-others);

      killHolder();

      assertThat(waiter.result()).isTrue();
    }
  }

  @Test
  void aHandlerThatThrowsOrChangesTheHoldCountLeavesTheLockFreeAndMarked() throws Exception {
    killHolder();
    Consumer<SharedLock> throwing =
        held -> {
          held.lock();
          throw new ArithmeticException();
        };
    try (SharedLock throwsUp = withHandler(throwing);
        SharedLock unlocks = withHandler(SharedLock::unlock);
        SharedLock relocks = withHandler(SharedLock::lock)) {
      assertThatThrownBy(throwsUp::lock).isInstanceOf(ArithmeticException.class);
      assertThatThrownBy(unlocks::tryLock).hasMessageContaining("hold count");
      assertThatThrownBy(relocks::lock).hasMessageContaining("hold count");
    }
    assertThat(lock.getHoldCount()).isZero();
    assertThat(lock.snapshot().state()).isEqualTo(LockSnapshot.State.INCONSISTENT);
  }

  private SharedLock withHandler(Consumer<SharedLock> handler) throws IOException {
    return SharedLock.open(lock.path(), options().withOwnerDeathHandler(handler));
  }
}

package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

class GivingUpTest extends LockContract {
  private final AtomicBoolean signal = new AtomicBoolean();

  @Test
  void aTimedWaitNeverEndsEarly() throws Exception {
    lock.lock();
    for (long nanos : new long[] {Long.MIN_VALUE, 0, 1, 50_000, 300_000, 25_000_000}) {
      Callable<Long> timed =
          () -> {
            long start = System.nanoTime();
            assertThat(lock.tryLock(Duration.ofNanos(nanos))).isFalse();
            return System.nanoTime() - start;
          };
      assertThat(Caller.start(timed).result()).isGreaterThanOrEqualTo(nanos);
    }
    assertThat(lock.snapshot().counters().aborts()).isEqualTo(6);
    lock.unlock();
  }

  @Test
  void aTimeoutTooLongToCountWaitsForTheLock() throws Exception {
    lock.lock();
    Caller<Boolean> waiter =
        Caller.queued(lock, () -> lock.tryLock(Duration.ofSeconds(Long.MAX_VALUE)));
    lock.unlock();
    assertThat(waiter.result()).isTrue();
  }

  @Test
  void anInterruptOnEntryThrowsEvenIfTheLockIsFree() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(lock::lockInterruptibly).isInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isFalse();
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  void anInterruptEndsTheWaitOfTheClimberAndOfAThreadBehindIt() throws Exception {
    lock.lock();
    Caller<Boolean> climber = Caller.queued(lock, () -> lock.tryLock(Duration.ofDays(1)));
    Caller<Boolean> behind = Caller.queued(lock, () -> lock.tryLock(Duration.ofDays(1)));
    Caller<Boolean> last = Caller.queued(lock, () -> locked(() -> true));
    for (Caller<Boolean> caller : List.of(behind, climber)) {
      caller.thread.interrupt();
      assertThatThrownBy(caller::result).isInstanceOf(InterruptedException.class);
    }
    lock.unlock();
    assertThat(last.result()).isTrue();
  }

  @Test
  void lockWaitsThroughAnInterruptAndKeepsIt() throws Exception {
    lock.lock();
    Callable<Boolean> interruptedWaiter =
        () -> {
          Thread.currentThread().interrupt();
          return locked(Thread::interrupted);
        };
    Caller<Boolean> climber = Caller.queued(lock, interruptedWaiter);
    Caller<Boolean> behind = Caller.queued(lock, interruptedWaiter);
    lock.unlock();
    assertThat(climber.result()).isTrue();
    assertThat(behind.result()).isTrue();
  }

  @Test
  void aSignalSeesAnInterruptThatComesJustAfterItWasAsked() throws Exception {
    lock.lock();
    Caller<Boolean> climber = Caller.queued(lock, () -> locked(() -> true));
    // One of so many questions in a row is the last before the thread parks.
    for (int question = 1; question <= 3; question++) {
      AtomicInteger left = new AtomicInteger();
      BooleanSupplier interrupted =
          () -> {
            boolean seen = Thread.currentThread().isInterrupted();
            if (left.decrementAndGet() == 0) {
              Thread.currentThread().interrupt();
            }
            return seen;
          };
      Caller<Boolean> behind =
          Caller.queued(lock, () -> !lock.lockUnless(interrupted) && Thread.interrupted());

      left.set(question);

      Caller.eventually(() -> !behind.thread.isAlive());
      assertThat(behind.result()).isTrue();
    }
    lock.unlock();
    assertThat(climber.result()).isTrue();
  }

  @Test
  void aSignalEndsAWaitAndOneThatIsAlreadyUpKeepsTheCallerOut() throws Exception {
    lock.lock();
    Caller<Boolean> climber = Caller.queued(lock, () -> lock.lockUnless(signal::get));
    Caller<Boolean> behind = Caller.queued(lock, () -> lock.lockUnless(signal::get));
    signal.set(true);
    assertThat(climber.result()).isFalse();
    assertThat(behind.result()).isFalse();
    lock.unlock();
    assertThat(lock.lockUnless(signal::get)).isFalse();
  }

  @Test
  void aThreadThatPollsASignalKeepsItsPlace() throws Exception {
    List<String> order = new ArrayList<>();
    AtomicInteger polls = new AtomicInteger();
    lock.lock();
    Caller<Boolean> first = Caller.queued(lock, () -> locked(() -> order.add("first")));
    Caller<Boolean> polling =
        Caller.queued(
            lock,
            () -> {
              assertThat(lock.lockUnless(() -> polls.incrementAndGet() < 0)).isTrue();
              order.add("polling");
              lock.unlock();
              return true;
            });
    Caller<Boolean> last = Caller.queued(lock, () -> locked(() -> order.add("last")));
    int before = polls.get();
    Caller.eventually(() -> polls.get() > before + 2);
    lock.unlock();
    assertThat(List.of(first.result(), polling.result(), last.result())).containsOnly(true);
    assertThat(order).containsExactly("first", "polling", "last");
  }

  @Test
  void aSignalThatThrowsAtAnyPollLeavesTheQueueWhole() throws Exception {
    lock.lock();
    for (int poll : new int[] {1, 2, 30, 34, 36, 40, 60}) {
      AtomicInteger left = new AtomicInteger(poll);
      Caller<Boolean> caller =
          Caller.start(() -> lock.lockUnless(() -> 1 / left.decrementAndGet() < 0));
      assertThatThrownBy(caller::result).isInstanceOf(ArithmeticException.class);
    }
    Words words = lock.handle.lock().lockFile().words();
    Callable<Boolean> reserved = () -> GateWord.has(words.get(Header.GATE), GateWord.RESERVED);
    assertThat(reserved.call()).isFalse();
    Caller<Boolean> last = Caller.queued(lock, () -> locked(() -> true));
    Caller.eventually(reserved);
    // Once the gate is free, a head that the scheduler stalls is rightly passed over.
    assertThat(lock.snapshot().counters().epochs()).isZero();
    lock.unlock();
    assertThat(last.result()).isTrue();
  }

  @Test
  void aSignalThatTakesTheLockIsRefused() throws Exception {
    lock.lock();
    Caller<Boolean> caller = Caller.start(() -> lock.lockUnless(lock::tryLock));
    assertThatThrownBy(caller::result).hasMessageContaining("must not take the lock");
    lock.unlock();
    assertThat(isFreeForOthers()).isTrue();
  }
}

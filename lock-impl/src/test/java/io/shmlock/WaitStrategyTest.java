package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@SuppressWarnings("LockNotBeforeTry")
class WaitStrategyTest {
  @TempDir Path directory;

  private final Set<Thread> idlers = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean idledInterrupted = new AtomicBoolean();
  private final LockOptions idling =
      LockOptions.defaults().withWaitStrategy(WaitStrategy.idle(Noting::new));

  private final class Noting implements IdleStrategy {
    @Override
    public void idle(int work) {
      idle();
    }

    @Override
    public void idle() {
      idledInterrupted.compareAndSet(false, Thread.currentThread().isInterrupted());
      idlers.add(Thread.currentThread());
    }

    @Override
    public void reset() {}
  }

  private static final class Twin extends Thread {
    Twin(Lock lock) {
      super(() -> pass(lock));
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Twin;
    }

    @Override
    public int hashCode() {
      return 0;
    }
  }

  @Test
  void anInterruptThatEndsNoWaitIsHiddenFromAnIdleStrategyAndKept() throws Exception {
    try (SharedLock lock = SharedLock.open(directory.resolve("lock"), idling)) {
      lock.lock();
      Caller<Boolean> waiter =
          Caller.start(
              () -> {
                Thread.currentThread().interrupt();
                return pass(lock) && Thread.interrupted();
              });
      Caller.eventually(() -> idlers.contains(waiter.thread));
      lock.unlock();

      assertThat(waiter.result()).isTrue();
      assertThat(idledInterrupted).as("which would keep it from parking").isFalse();
    }
  }

  @Test
  void threadsThatAreEqualHaveAStrategyEach() throws Exception {
    AtomicInteger made = new AtomicInteger();
    WaitStrategy counting =
        WaitStrategy.idle(
            () -> {
              made.incrementAndGet();
              return new Noting();
            });
    try (SharedLock lock =
        SharedLock.open(directory.resolve("lock"), idling.withWaitStrategy(counting))) {
      lock.lock();
      List<Thread> twins = List.of(new Twin(lock), new Twin(lock));
      for (Thread twin : twins) {
        int queued = lock.getQueueLength();
        twin.start();
        Caller.eventually(() -> lock.getQueueLength() > queued);
      }
      assertThat(made).hasValue(twins.size());
      lock.unlock();
      for (Thread twin : twins) {
        twin.join();
      }
    }
  }

  @Test
  void anOverrideOfInterruptThatThrowsFailsOnlyItsOwnCall() throws Exception {
    try (SharedLock lock = SharedLock.open(directory.resolve("lock"), idling)) {
      lock.lock();
      FutureTask<Boolean> task = new FutureTask<>(() -> pass(lock));
      Thread waiter =
          new Thread(task) {
            private final AtomicBoolean cancelled = new AtomicBoolean();

            @Override
            public void interrupt() {
              if (cancelled.getAndSet(true)) {
                throw new ArithmeticException();
              }
              super.interrupt();
            }
          };
      waiter.start();
      Caller.eventually(() -> idlers.contains(waiter));
      waiter.interrupt();
      Caller.eventually(() -> !waiter.isInterrupted());
      lock.unlock();
      waiter.join();

      assertThatThrownBy(task::get).hasCauseInstanceOf(ArithmeticException.class);
      assertThat(Caller.start(() -> pass(lock.readLock()) && pass(lock)).result()).isTrue();
    }
  }

  @Test
  void everyWaiterForAKeyFollowsTheStrategy() throws Exception {
    try (LockTable table = LockTable.open(directory.resolve("table"), idling.withKeyLimit(1))) {
      KeyLock key = table.get("key");
      key.lock();
      List<Caller<Boolean>> waiters =
          List.of(Caller.start(() -> pass(key)), Caller.start(() -> pass(key)));
      Caller.eventually(() -> idlers.size() == waiters.size());
      key.unlock();

      for (Caller<Boolean> waiter : waiters) {
        assertThat(waiter.result()).isTrue();
      }
    }
  }

  @Test
  void aSpinnerWhosePatienceIsOverQueuesForAKeyAtOnce() throws Exception {
    LockOptions options =
        LockOptions.defaults()
            .withKeyLimit(1)
            .withWaitStrategy(WaitStrategy.busySpin())
            .withPatience(Duration.ofNanos(1));
    try (LockTable table = LockTable.open(directory.resolve("table"), options)) {
      KeyLock key = table.get("key");
      AtomicInteger looks = new AtomicInteger();
      key.lock();
      Caller<Boolean> spinner =
          Caller.start(
              () ->
                  key.lockUnless(
                      () -> looks.incrementAndGet() > 0 && !key.snapshot().waiters().isEmpty()));

      assertThat(spinner.result()).isFalse();
      assertThat(looks).hasValueLessThan(10);
      key.unlock();
    }
  }

  private static boolean pass(Lock lock) {
    lock.lock();
    lock.unlock();
    return true;
  }
}

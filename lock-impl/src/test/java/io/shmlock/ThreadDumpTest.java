package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Phaser;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ThreadDumpTest {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  @TempDir Path directory;

  private SharedLock orders;
  private SharedLock prices;

  @BeforeEach
  void open() throws IOException {
    orders = SharedLock.open(directory.resolve("orders.lock"));
    prices = SharedLock.open(directory.resolve("pri ces;[1].lock"));
  }

  @AfterEach
  void close() {
    orders.close();
    prices.close();
  }

  @Test
  void theHeadAndThoseBehindItParkOnTheFileAndItsHolder() throws Exception {
    orders.lock();
    List<Caller<Boolean>> waiters =
        List.of(Caller.queued(orders, passage(orders)), Caller.queued(orders, passage(orders)));

    for (Caller<Boolean> waiter : waiters) {
      ThreadInfo info = onceParked(waiter.thread);
      assertThat(info.getLockName()).contains(directory.getFileName() + "$orders_lock");
      assertThat(info.getLockOwnerId()).isEqualTo(Thread.currentThread().getId());
    }
    Caller.eventually(
        () ->
            String.valueOf(LockSupport.getBlocker(waiters.get(1).thread)).contains("orders.lock"));
    orders.unlock();
    assertThat(waiters.get(1).result()).isTrue();
  }

  @Test
  @SuppressWarnings("WaitNotInLoop") // The one wait is what is looked at.
  void aThreadThatAwaitsASignalIsNotShownAsWaitingForTheHolder() throws Exception {
    Condition ready = prices.condition("ready");
    Caller<Boolean> waiter =
        Caller.start(
            () -> {
              prices.lock();
              ready.awaitUninterruptibly();
              prices.unlock();
              return true;
            });
    onceParked(waiter.thread);
    prices.lock();

    ThreadInfo info = onceParked(waiter.thread);

    assertThat(info.getLockName()).contains("$pri_ces__1__lock");
    assertThat(info.getLockOwnerName()).isNull();
    ready.signal();
    prices.unlock();
    assertThat(waiter.result()).isTrue();
  }

  @Test
  void thoseWhoWaitForAKeyParkOnTheTablesFile() throws Exception {
    try (LockTable table = LockTable.open(directory.resolve("accounts.keys"))) {
      KeyLock key = table.get("alice");
      key.lock();
      List<Caller<Boolean>> waiters =
          List.of(Caller.start(passage(key)), Caller.start(passage(key.readLock())));

      for (Caller<Boolean> waiter : waiters) {
        assertThat(onceParked(waiter.thread).getLockName()).contains("$accounts_keys");
      }
      key.unlock();
      for (Caller<Boolean> waiter : waiters) {
        assertThat(waiter.result()).isTrue();
      }
    }
  }

  @Test
  void theJvmFindsADeadlockOfItsOwnThreads() throws Exception {
    Phaser both = new Phaser(2);
    Caller<Boolean> one = Caller.start(crossing(orders, prices, both));
    Caller<Boolean> other = Caller.start(crossing(prices, orders, both));

    Caller.eventually(() -> THREADS.findDeadlockedThreads() != null);

    one.thread.interrupt();
    assertThat(other.result()).isTrue();
    assertThat(one.result()).isFalse();
    assertThat(THREADS.findDeadlockedThreads()).isNull();
  }

  private static Callable<Boolean> crossing(SharedLock first, SharedLock second, Phaser both) {
    return () -> {
      first.lock();
      try {
        both.arriveAndAwaitAdvance();
        return passage(second).call();
      } catch (InterruptedException e) {
        return false;
      } finally {
        first.unlock();
      }
    };
  }

  private static Callable<Boolean> passage(Lock lock) {
    return () -> {
      lock.lockInterruptibly();
      lock.unlock();
      return true;
    };
  }

  private static ThreadInfo onceParked(Thread thread) {
    ThreadInfo[] seen = {null};
    Caller.eventually(
        () -> {
          seen[0] = THREADS.getThreadInfo(thread.getId());
          return seen[0].getThreadState() == Thread.State.TIMED_WAITING
              && String.valueOf(seen[0].getLockName()).contains("Blocker");
        });
    return seen[0];
  }
}

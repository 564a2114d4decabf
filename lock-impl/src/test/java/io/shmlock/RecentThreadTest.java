package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which of two threads a handle looks for first. */
class RecentThreadTest {
  private static final int LONG_TURN = 500;

  private final ExecutorService one = Executors.newSingleThreadExecutor();
  private final ExecutorService other = Executors.newSingleThreadExecutor();
  private SharedLock lock;

  @BeforeEach
  void openAndTakeLongTurns(@TempDir Path directory) throws Exception {
    lock = SharedLock.open(directory.resolve("test.lock"));
    takeTurns(LONG_TURN);
  }

  @AfterEach
  void close() {
    one.shutdown();
    other.shutdown();
    lock.close();
  }

  @Test
  void eachLongTurnPutsItsThreadFirst() {
    for (int round = 0; round < 3; round++) {
      assertThat(takeTurns(LONG_TURN)).containsExactly(true, true);
    }
  }

  @Test
  void shortTurnsLeaveTheOrderAlone() {
    takeTurns(16);

    for (int round = 0; round < LONG_TURN; round++) {
      assertThat(takeTurns(16)).containsExactly(false, true);
    }
  }

  @Test
  void triesThatFailAfterLongTurnsChangeTheOrderOnlyOnce() {
    lock.lock();
    try {
      takeTurns(1);

      assertThat(takeTurns(1)).containsExactly(false, true);
    } finally {
      lock.unlock();
    }
  }

  /** Returns for each thread whether it was first after its turn. */
  private List<Boolean> takeTurns(int passages) {
    return List.of(
        CompletableFuture.supplyAsync(() -> takeTurn(passages), one).join(),
        CompletableFuture.supplyAsync(() -> takeTurn(passages), other).join());
  }

  private boolean takeTurn(int passages) {
    for (int passage = 0; passage < passages; passage++) {
      if (lock.tryLock()) {
        lock.unlock();
      }
    }
    return Objects.requireNonNull(lock.recent).thread() == Thread.currentThread();
  }
}

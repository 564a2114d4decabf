package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.ownership.Ownership;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which of two threads a handle looks for first. */
class RecentThreadTest {
  private static final int LONG_TURN = 300;
  private static final int SHORT_TURN = 16;

  private final ExecutorService one = Executors.newSingleThreadExecutor();
  private final ExecutorService other = Executors.newSingleThreadExecutor();
  private SharedLock lock;

  @BeforeEach
  void openAndTakeLongTurns(@TempDir Path directory) throws IOException {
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
  void aThreadIsFirstFromItsFirstPassageAfterALongTurn() {
    assertThat(takeTurns(1)).containsExactly(true, true);
  }

  @Test
  void shortTurnsLeaveTheOrderAlone() {
    takeTurns(SHORT_TURN);

    for (int round = 0; round < LONG_TURN; round++) {
      assertThat(takeTurns(SHORT_TURN)).containsExactly(false, true);
    }
  }

  @Test
  void aThreadThatGoesOnAloneIsPutFirst() {
    takeTurns(SHORT_TURN);

    assertThat(takeTurns(LONG_TURN)).containsExactly(true, true);
  }

  @Test
  void threadsThatHoldNothingLeaveTheOrderAlone() {
    takeTurns(LONG_TURN);

    assertThat(takeTurns(0)).containsExactly(false, true);
  }

  @Test
  void aHandleWithStrictTurnsPutsNoThreadFirst() throws IOException {
    lock.close();
    lock = SharedLock.open(lock.path(), LockOptions.defaults().withPatience(Duration.ZERO));

    assertThat(takeTurns(LONG_TURN)).containsExactly(false, false);
  }

  /** Returns for each thread whether it was first after its turn. */
  private List<Boolean> takeTurns(int passages) {
    return List.of(
        CompletableFuture.supplyAsync(() -> takeTurn(passages), one).join(),
        CompletableFuture.supplyAsync(() -> takeTurn(passages), other).join());
  }

  private boolean takeTurn(int passages) {
    assertThat(lock.previousOwnerDied()).isFalse();
    for (int passage = 0; passage < passages; passage++) {
      lock.lock();
      lock.unlock();
    }
    Ownership first = lock.recent;
    return first != null && first.thread() == Thread.currentThread();
  }
}

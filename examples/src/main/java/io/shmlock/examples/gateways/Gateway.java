package io.shmlock.examples.gateways;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.TimeUnit;

/** Checks and books orders against the shared limits. It allocates nothing for an order. */
final class Gateway implements AutoCloseable {
  static final String LOCK_FILE = "risk.lock";

  private static final long DEADLINE_MICROS = 200;

  private final RiskBook book;
  private final SharedLock lock;

  Gateway(Path directory, String name, RiskBook book) throws IOException {
    this.book = book;
    LockOptions options =
        LockOptions.defaults()
            .withLabel(name)
            // Well under the deadline, or a waiter would give up before it could claim its turn.
            .withPatience(Duration.of(DEADLINE_MICROS / 4, ChronoUnit.MICROS))
            .withOwnerDeathHandler(this::repair);
    this.lock = SharedLock.open(directory.resolve(LOCK_FILE), options);
  }

  /** Books an order or rejects it. A late order is worse than none, so it never waits long. */
  Verdict submit(long orderId, int account, int quantity) throws InterruptedException {
    if (!lock.tryLock(DEADLINE_MICROS, TimeUnit.MICROSECONDS)) {
      return Verdict.TOO_LATE;
    }
    try {
      return book.book(orderId, account, quantity);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void close() {
    lock.close();
  }

  /** Runs inside {@code tryLock}, with the lock held, if the last holder died with it. */
  private void repair(SharedLock held) {
    if (book.rollBack()) {
      System.out.println("rolled back the half-booked order of a dead gateway");
    }
    held.markConsistent();
  }
}

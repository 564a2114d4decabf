package io.shmlock.examples.standby;

import io.shmlock.LockSnapshot;
import io.shmlock.examples.stage.Actor;
import io.shmlock.examples.stage.Stage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Runs two {@link Sequencer}s, kills the primary, and times the takeover. */
public final class Demo {
  private static final String PROMOTED = "primary since ";

  private Demo() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    try (Stage stage = Stage.open(List.of())) {
      Actor first = stage.start("first", Sequencer.class, stage.directory(), "first");
      first.await(PROMOTED);
      Actor second = stage.start("second", Sequencer.class, stage.directory(), "second");
      second.await("standing by");
      awaitWaiter(stage.directory().resolve("primary.lock"));
      submit(first, "buy 100", "sell 40", "buy 25");

      System.out.println("kill -9 first");
      Instant killed = Instant.now();
      first.kill();
      Instant promoted = Instant.parse(second.await(PROMOTED).substring(PROMOTED.length()));
      submit(second, "sell 60", "buy 10");
      second.finish();
      System.out.printf(
          "second took over %.1f ms after the kill%n",
          Duration.between(killed, promoted).toNanos() / 1e6);
    }
  }

  private static void awaitWaiter(Path lock) throws IOException, InterruptedException {
    while (LockSnapshot.of(lock).waiters().isEmpty()) {
      Thread.sleep(10);
    }
  }

  private static void submit(Actor primary, String... requests)
      throws IOException, InterruptedException {
    for (String request : requests) {
      primary.tell(request);
      primary.await("#");
    }
  }
}

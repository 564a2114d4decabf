package io.shmlock.harness;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for a condition that nothing announces. */
public final class Eventually {
  /** How long anything may take before it counts as hung. Generous, for loaded machines. */
  public static final Duration DEADLINE = Duration.ofSeconds(60);

  private static final long POLL_NANOS = 1_000_000;

  private Eventually() {}

  /** Returns once the condition holds, and fails the test if it does not by the deadline. */
  public static void until(String what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + DEADLINE.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("Waited " + DEADLINE.toSeconds() + " s in vain until " + what);
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }
}

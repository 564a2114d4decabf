package io.shmlock.agent.guard;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Repeats a look, ever more seldom. It never stops, since nothing bounds how long a class takes to
 * load. It has its own thread, since a look calls the application's loaders, which may block.
 */
final class Lookout {
  private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long LONGEST_PAUSE_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** A look keeps every class from being unloaded, so alerts must not run looks together. */
  static final int REST_PER_LOOK = 20;

  /** A look may have been long because a loader blocked. */
  static final long LONGEST_REST_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final AtomicLong pauseNanos = new AtomicLong();
  private final Object monitor;
  private final Thread thread;

  /** Each look runs under the monitor. Waiting for that is no reason to rest. */
  Lookout(Object monitor, Runnable look) {
    this.monitor = monitor;
    thread = new Thread(() -> repeat(look), "shmlock-lookout");
    thread.setDaemon(true);
  }

  /** Begins, or begins again with the shortest pause. */
  synchronized void alert() {
    pauseNanos.set(FIRST_PAUSE_NANOS);
    if (thread.isAlive()) {
      LockSupport.unpark(thread);
    } else {
      thread.start();
    }
  }

  private void repeat(Runnable look) {
    long rested = System.nanoTime();
    while (true) {
      try {
        park(pauseNanos.getAndUpdate(pause -> Math.min(2 * pause, LONGEST_PAUSE_NANOS)));
        while (rested - System.nanoTime() > 0) {
          park(rested - System.nanoTime());
        }
        synchronized (monitor) {
          long start = System.nanoTime();
          try {
            look.run();
          } finally {
            long end = System.nanoTime();
            rested = end + Math.min(REST_PER_LOOK * (end - start), LONGEST_REST_NANOS);
          }
        }
      } catch (Throwable passing) {
        // Lack of memory, or a failure of one of those loaders. The next look tries again.
      }
    }
  }

  private static void park(long nanos) {
    Thread.interrupted();
    LockSupport.parkNanos(nanos);
  }
}

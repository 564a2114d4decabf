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

  private final AtomicLong pauseNanos = new AtomicLong();
  private final Thread thread;

  Lookout(Runnable look) {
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
    while (true) {
      try {
        Thread.interrupted();
        LockSupport.parkNanos(
            pauseNanos.getAndUpdate(pause -> Math.min(2 * pause, LONGEST_PAUSE_NANOS)));
        look.run();
      } catch (Throwable passing) {
        // Lack of memory, or a failure of one of those loaders. The next look tries again.
      }
    }
  }
}

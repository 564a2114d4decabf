package io.shmlock.internal.jvm;

import java.util.Collection;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The one daemon thread that goes round this JVM's open locks, and ends when there are none. Only
 * it can tell other processes that a holder without a token has ended.
 */
final class Janitor implements Runnable {
  private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final Collection<OpenLock> locks;

  /** Guarded by this monitor. */
  private boolean running;

  Janitor(Collection<OpenLock> locks) {
    this.locks = locks;
  }

  /** Call it after adding a lock. */
  synchronized void ensureRunning() {
    if (!running) {
      // It inherits nothing, so that it keeps no application's class loader alive.
      Thread thread = new Thread(null, this, "shmlock-janitor", 0, false);
      thread.setDaemon(true);
      thread.setContextClassLoader(null);
      thread.start();
      running = true;
    }
  }

  @Override
  public void run() {
    boolean needed = true;
    while (needed) {
      try {
        Thread.interrupted();
        LockSupport.parkNanos(PERIOD_NANOS);
        locks.forEach(Janitor::tend);
        needed = isNeeded();
      } catch (VirtualMachineError passing) {
        // Lack of memory, or a late report of a truncated file. The next round tries again.
      }
    }
  }

  private synchronized boolean isNeeded() {
    running = !locks.isEmpty();
    return running;
  }

  private static void tend(OpenLock lock) {
    try {
      lock.tend();
    } catch (RuntimeException | LinkageError | InternalError failed) {
      // Its users learn of damage by their own next call. The other locks still need their round.
    }
  }
}

package io.shmlock.internal.lifetime;

import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.layout.file.LockFile;
import io.shmlock.simulation.machine.Jvm;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.SimulatedThread.Kind;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.NullMarked;

/**
 * Stands in for {@link OpenLocks} and its janitor thread, whose static state would be shared by all
 * simulated processes. It lies in this package to reach {@link OpenLock}.
 */
@NullMarked
public final class SimulatedOpenLocks {
  private static final long JANITOR_PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final Set<OpenLock> FORGOTTEN = Collections.newSetFromMap(new WeakHashMap<>());

  private SimulatedOpenLocks() {}

  public static void initialise() {}

  public static OpenLock attach(LockFile file, String label, CloseFlag handle) throws IOException {
    OpenLock lock;
    try {
      lock = new OpenLock(file, label);
      lock.retain(handle);
    } catch (Throwable thrown) {
      file.close();
      throw thrown;
    }
    Machine machine = Machine.active();
    if (machine.settings().timers() && machine.running().process().isThreaded()) {
      machine.spawn(machine.running().process(), Kind.DAEMON, () -> tend(lock, handle));
    }
    return lock;
  }

  static void forget(OpenLock lock) {
    FORGOTTEN.add(lock);
  }

  private static void tend(OpenLock lock, CloseFlag handle) {
    try {
      do {
        Jvm.parkNanos(JANITOR_PERIOD_NANOS);
        lock.tend();
      } while (!FORGOTTEN.contains(lock));
    } finally {
      // A run must not depend on the collector.
      Reference.reachabilityFence(handle);
    }
  }
}

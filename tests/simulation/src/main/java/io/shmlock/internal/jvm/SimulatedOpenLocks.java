package io.shmlock.internal.jvm;

import io.shmlock.layout.file.LockFile;
import io.shmlock.simulation.machine.Jvm;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.SimulatedThread.Kind;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.NullMarked;

/**
 * Stands in for {@link OpenLocks} and its janitor thread, whose static state would be shared by all
 * simulated processes. It lies in this package to reach {@link OpenLock}.
 */
@NullMarked
public final class SimulatedOpenLocks {
  private static final long JANITOR_PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private SimulatedOpenLocks() {}

  static OpenLock attach(LockFile file, String label) throws IOException {
    OpenLock lock = new OpenLock(file, label);
    Machine machine = Machine.active();
    if (machine.settings().timers() && machine.running().process().isThreaded()) {
      machine.spawn(machine.running().process(), Kind.DAEMON, () -> tendWhileMapped(lock));
    }
    return lock;
  }

  static void forget(OpenLock lock) {}

  private static void tendWhileMapped(OpenLock lock) {
    do {
      Jvm.parkNanos(JANITOR_PERIOD_NANOS);
      lock.tend();
    } while (lock.isMapped());
  }
}

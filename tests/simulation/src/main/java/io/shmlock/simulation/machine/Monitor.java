package io.shmlock.simulation.machine;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A Java monitor. Any of its waiters may get it next. */
final class Monitor {
  private final List<SimulatedThread> waiters = new ArrayList<>();
  private @Nullable SimulatedThread owner;
  private int depth;

  void enter(Machine machine) {
    SimulatedThread thread = machine.running();
    while (owner != null && owner != thread) {
      waiters.add(thread);
      machine.block(SimulatedThread.State.AT_MONITOR, Machine.FOREVER);
    }
    owner = thread;
    depth++;
  }

  void exit(Machine machine) {
    depth--;
    if (depth == 0) {
      owner = null;
      waiters.forEach(machine::wake);
      waiters.clear();
    }
  }
}

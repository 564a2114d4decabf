package io.shmlock.simulation.schedule;

import io.shmlock.layout.TreeWord;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Schedule;
import io.shmlock.simulation.machine.SimulatedThread;
import org.jspecify.annotations.Nullable;

/** Never pre-empts, prefers the oldest thread, and makes every guess of a counter right. */
public final class PlainSchedule implements Schedule {
  @Override
  public SimulatedThread next(Machine machine, @Nullable SimulatedThread running) {
    if (running != null) {
      return running;
    }
    SimulatedThread oldest = machine.ready().get(0);
    for (SimulatedThread thread : machine.ready()) {
      if (thread.index() < oldest.index()) {
        oldest = thread;
      }
    }
    return oldest;
  }

  /** A thread rolls just after it has read the counter and found its epoch's tag there. */
  @Override
  public int roll(Machine machine, int sides) {
    long counter = machine.memory().get(machine.running().offset());
    return (int) (TreeWord.value(counter, counter >>> TreeWord.VALUE_BITS) % sides);
  }
}

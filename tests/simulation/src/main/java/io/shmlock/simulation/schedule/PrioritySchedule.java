package io.shmlock.simulation.schedule;

import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Schedule;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.Step;
import java.util.SplittableRandom;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Probabilistic concurrency testing (PCT): threads have random priorities, the highest that is
 * ready runs, and at a few random steps the running thread drops below all others. That finds bugs
 * which need one thread to stand still for long. A thread that spins drops too.
 */
public final class PrioritySchedule implements Schedule {
  private final SplittableRandom random;
  private final int meanStepsBetweenDrops;
  private final IntArrayList priorities = new IntArrayList();
  private int lowest = -1;

  public PrioritySchedule(SplittableRandom random, int meanStepsBetweenDrops) {
    this.random = random;
    this.meanStepsBetweenDrops = meanStepsBetweenDrops;
  }

  @Override
  public SimulatedThread next(Machine machine, @Nullable SimulatedThread running) {
    while (priorities.size() < machine.threads().size()) {
      priorities.addInt(random.nextInt(Integer.MAX_VALUE));
    }
    if (running != null
        && (running.step() == Step.PAUSE || random.nextInt(meanStepsBetweenDrops) == 0)) {
      lowest--;
      priorities.setInt(running.index(), lowest);
    }
    SimulatedThread best = machine.ready().get(0);
    for (SimulatedThread thread : machine.ready()) {
      if (priorities.getInt(thread.index()) > priorities.getInt(best.index())) {
        best = thread;
      }
    }
    return best;
  }

  @Override
  public int roll(Machine machine, int sides) {
    return random.nextInt(sides);
  }
}

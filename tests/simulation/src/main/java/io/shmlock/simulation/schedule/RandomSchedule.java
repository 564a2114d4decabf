package io.shmlock.simulation.schedule;

import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Schedule;
import io.shmlock.simulation.machine.SimulatedThread;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Picks a ready thread at random, and lets it run for a burst of random length. */
public final class RandomSchedule implements Schedule {
  private final SplittableRandom random;
  private final int meanBurst;

  public RandomSchedule(SplittableRandom random, int meanBurst) {
    this.random = random;
    this.meanBurst = meanBurst;
  }

  @Override
  public SimulatedThread next(Machine machine, @Nullable SimulatedThread running) {
    if (running != null && random.nextInt(meanBurst) != 0) {
      return running;
    }
    return machine.ready().get(random.nextInt(machine.ready().size()));
  }

  @Override
  public int roll(Machine machine, int sides) {
    return random.nextInt(sides);
  }
}

package io.shmlock.simulation.schedule;

import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Schedule;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A weak adversary that is after cache misses. It holds back every write until all who can read
 * have read. So each write invalidates as many copies as it can, and CASes on one word collide.
 *
 * <p>It treats the step after a coin flip as a write whatever it is, and so learns nothing of the
 * coin. It does not support faults.
 */
public final class HostileSchedule implements Schedule {
  private final SplittableRandom random;
  private final List<SimulatedThread> readers = new ArrayList<>();
  private final List<SimulatedThread> writers = new ArrayList<>();
  private boolean justRolled;

  public HostileSchedule(SplittableRandom random) {
    this.random = random;
  }

  @Override
  public SimulatedThread next(Machine machine, @Nullable SimulatedThread running) {
    if (running != null) {
      boolean heldBack = justRolled || running.step().writes() || running.step() == Step.WORK;
      justRolled = false;
      if (!heldBack) {
        return running;
      }
      writers.add(running);
    }
    List<SimulatedThread> pool = readers.isEmpty() ? writers : readers;
    int last = pool.size() - 1;
    SimulatedThread next = pool.set(random.nextInt(pool.size()), pool.get(last));
    pool.remove(last);
    return next;
  }

  @Override
  public int roll(Machine machine, int sides) {
    justRolled = true;
    return random.nextInt(sides);
  }

  @Override
  public void readied(SimulatedThread thread) {
    readers.add(thread);
  }
}

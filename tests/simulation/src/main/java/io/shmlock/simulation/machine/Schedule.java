package io.shmlock.simulation.machine;

import org.jspecify.annotations.Nullable;

/** Makes every choice of a run. */
public interface Schedule {
  /**
   * Picks one of the machine's ready threads, of which there is at least one.
   *
   * @param running the thread that asks for its next step, if any
   * @return null to be asked again, as after a fault
   */
  @Nullable SimulatedThread next(Machine machine, @Nullable SimulatedThread running);

  /** Flips a coin for the running thread. */
  int roll(Machine machine, int sides);

  /** Follows a thread's becoming ready. */
  default void readied(SimulatedThread thread) {}
}

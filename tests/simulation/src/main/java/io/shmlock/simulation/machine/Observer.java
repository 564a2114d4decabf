package io.shmlock.simulation.machine;

/** Watches a run without taking part. */
public interface Observer {
  /**
   * Follows each step.
   *
   * @param offset the word, or the slot of a probe
   * @param before what the word held, or the step's argument
   * @param after what the word holds, or the step's result
   */
  void stepped(SimulatedThread thread, Step step, int offset, long before, long after);

  /** Follows a coin flip. */
  default void rolled(SimulatedThread thread, int value) {}

  /** Follows something that a reader of the trace should know. */
  default void noted(SimulatedThread thread, String event) {}

  /** Tells whether a spinning thread is sure to see nothing new until this observer wakes it. */
  default boolean spinsInVain(SimulatedThread thread) {
    return false;
  }
}

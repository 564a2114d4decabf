package io.shmlock.simulation.check;

/** A way to choose the cases of a scenario. */
interface Exploration {
  String describe();

  /** Runs cases until it is done or must stop, and says how far it got. */
  String explore(Runs runs);
}

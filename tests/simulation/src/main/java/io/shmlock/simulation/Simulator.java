package io.shmlock.simulation;

import io.shmlock.simulation.check.Checker;
import io.shmlock.simulation.sandbox.Sandbox;
import java.util.List;
import java.util.Map;

/** Runs checks on one copy of the lock. Its methods refuse unknown names and malformed cases. */
public interface Simulator {
  /** Loads the lock as it is. */
  static Simulator start() {
    return Sandbox.start(Simulator.class, Checker.class, Map.of());
  }

  /** Loads the lock with a fault put in. */
  static Simulator start(Mutation mutation) {
    return Sandbox.start(Simulator.class, Checker.class, mutation.compile());
  }

  List<String> checks();

  /** Says what a check runs, and how. */
  String describe(String check);

  /** Runs a check until it is done, out of time, or has found a failure. */
  Report run(String check, Effort effort);

  /** Runs one case of a check again, and keeps so many of the last lines of its trace. */
  Report replay(String check, String caseName, int traceLines);
}

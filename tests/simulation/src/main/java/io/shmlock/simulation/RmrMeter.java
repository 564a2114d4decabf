package io.shmlock.simulation;

import io.shmlock.simulation.rmr.Experiment;
import io.shmlock.simulation.sandbox.Sandbox;
import java.util.Map;

/** Counts the remote memory references of a lock that all of its processes want all the time. */
public interface RmrMeter {
  /** The locks that are compared. */
  enum Subject {
    TREE("shmlock's tree"),
    WHOLE_LOCK("shmlock"),
    TOURNAMENT("Tournament"),
    TICKET("Ticket"),
    TTAS("TTAS");

    private final String label;

    Subject(String label) {
      this.label = label;
    }

    public String label() {
      return label;
    }

    public boolean isAbortable() {
      return this != TICKET;
    }
  }

  /** Who decides the order of steps. */
  enum Adversary {
    RANDOM,
    HOSTILE
  }

  /**
   * One measurement.
   *
   * @param abortPercent the share of attempts for which an abort signal is sent
   */
  record Trial(Subject subject, int processes, Adversary adversary, int abortPercent) {}

  /** The RMRs of the attempts that ended one way. */
  record Cost(long attempts, double mean, long p99) {}

  /**
   * What a trial counted.
   *
   * @param arity the paper's Δ for that many processes
   * @param cutShort whether it ran out of steps. The cost of a passage is then all RMRs so far
   *     divided by the attempts that had ended, and no other cost is known.
   */
  record Result(
      Trial trial,
      int arity,
      boolean cutShort,
      Cost passage,
      Cost abort,
      long guesses,
      long wrongGuesses) {}

  static RmrMeter start() {
    return Sandbox.start(RmrMeter.class, Experiment.class, Map.of());
  }

  /** Runs a trial, in which each process makes so many attempts on average. */
  Result measure(Trial trial, int attemptsEach, long seed);
}

package io.shmlock.simulation;

import java.util.Locale;

/** Something that a check counts over its runs: a sum, or the worst case. */
public enum Figure {
  RUNS,
  STEPS,
  PASSAGES,
  ABORTS,
  SLEEPS,
  KILLS,
  FREEZES,
  EVICTIONS,
  EPOCHS,
  MOST_OVERTAKES,
  MOST_ABORT_STEPS,
  MOST_RELEASE_STEPS;

  public boolean isWorstCase() {
    return name().startsWith("MOST");
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}

package io.shmlock.simulation.rmr;

import io.shmlock.simulation.RmrMeter;

/** The meter as it runs inside a sandbox. */
public final class Experiment implements RmrMeter {
  @Override
  public Result measure(Trial trial, int attemptsEach, long seed) {
    return new Contest(trial, attemptsEach, seed).run();
  }
}

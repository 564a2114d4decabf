package io.shmlock.simulation.rmr;

import io.shmlock.layout.TreeWord;
import io.shmlock.simulation.machine.Observer;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.Step;
import java.util.Arrays;

/** Compares each guess with what the counter holds at the guesser's next step. */
final class Guesses implements Observer {
  private static final int NONE = -1;

  private final int[] pending;
  private long made;
  private long wrong;

  Guesses(int threads) {
    pending = new int[threads];
    Arrays.fill(pending, NONE);
  }

  long made() {
    return made;
  }

  long wrong() {
    return wrong;
  }

  @Override
  public void rolled(SimulatedThread thread, int value) {
    pending[thread.index()] = value;
  }

  @Override
  public void stepped(SimulatedThread thread, Step step, int offset, long before, long after) {
    int guess = pending[thread.index()];
    if (guess != NONE) {
      pending[thread.index()] = NONE;
      made++;
      wrong += TreeWord.value(before, 0) == guess ? 0 : 1;
    }
  }
}

package io.shmlock.simulation.rmr;

import java.util.function.BooleanSupplier;

/** One process's use of a lock that is measured. */
interface Entrant {
  /** Returns false if it gave up. */
  boolean lockUnless(BooleanSupplier abort);

  void unlock();
}

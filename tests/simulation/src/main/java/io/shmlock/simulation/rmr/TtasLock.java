package io.shmlock.simulation.rmr;

import io.shmlock.layout.MemberRecord;
import io.shmlock.simulation.machine.OpenFile;
import java.util.function.BooleanSupplier;

/** Test-and-test-and-set, with no back-off: read until the word is free, and then CAS it. */
record TtasLock(OpenFile file) implements Entrant {
  private static final int WORD = MemberRecord.acquisitions(0);

  @Override
  public boolean lockUnless(BooleanSupplier abort) {
    while (file.get(WORD) != 0 || !file.compareAndSet(WORD, 0, 1)) {
      if (abort.getAsBoolean()) {
        return false;
      }
      file.pause();
    }
    return true;
  }

  @Override
  public void unlock() {
    file.set(WORD, 0);
  }
}

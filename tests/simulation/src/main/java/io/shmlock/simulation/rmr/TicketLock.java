package io.shmlock.simulation.rmr;

import io.shmlock.layout.MemberRecord;
import io.shmlock.simulation.machine.OpenFile;
import java.util.function.BooleanSupplier;

/** Draw a number, and wait until it is served. A number cannot be given back, so nobody aborts. */
record TicketLock(OpenFile file) implements Entrant {
  private static final int NEXT = MemberRecord.acquisitions(0);
  private static final int SERVED = MemberRecord.acquisitions(1);

  @Override
  public boolean lockUnless(BooleanSupplier abort) {
    long ticket = file.getAndAdd(NEXT, 1);
    while (file.get(SERVED) != ticket) {
      file.pause();
    }
    return true;
  }

  @Override
  public void unlock() {
    file.getAndAdd(SERVED, 1);
  }
}

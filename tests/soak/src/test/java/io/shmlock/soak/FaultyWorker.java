package io.shmlock.soak;

import io.shmlock.SharedLock;
import java.util.concurrent.locks.LockSupport;

/** A worker whose lock has the fault that the property "fault" names. */
final class FaultyWorker extends Guard {
  enum Fault {
    LETS_OTHERS_IN_EARLY,
    HIDES_DEATHS,
    INVENTS_DEATHS,
    LOSES_SIGNALS,
    NEVER_UNLOCKS
  }

  private static final Fault FAULT = Fault.valueOf(System.getProperty("fault"));

  private FaultyWorker(SharedLock lock) {
    super(lock);
  }

  public static void main(String[] args) throws Exception {
    Worker.run(args, FaultyWorker::new);
  }

  /** The witness asks this just after it has noted the new holder. */
  @Override
  boolean previousOwnerDied() {
    if (FAULT == Fault.LETS_OTHERS_IN_EARLY) {
      super.unlock();
      stayForEver();
    }
    return FAULT == Fault.INVENTS_DEATHS
        || (FAULT != Fault.HIDES_DEATHS && super.previousOwnerDied());
  }

  @Override
  void signal() {
    if (FAULT != Fault.LOSES_SIGNALS) {
      super.signal();
    }
  }

  @Override
  void unlock() {
    if (FAULT == Fault.NEVER_UNLOCKS) {
      stayForEver();
    }
    super.unlock();
  }

  private static void stayForEver() {
    while (true) {
      LockSupport.park();
    }
  }
}

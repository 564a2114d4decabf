package io.shmlock.process.puppet;

import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import io.shmlock.harness.EndOfStack;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/**
 * Calls the lock at the {@link EndOfStack}. Back at the top, the thread's hold count and the file
 * must agree.
 */
final class Overflows {
  private static final long PID = ProcessHandle.current().pid();
  private static final int CONTENDED_IN_WARM_UP = 100;

  private final SharedLock lock;
  private final Counter counter;
  private long counted;
  private boolean acquired;

  Overflows(SharedLock lock, Counter counter) {
    this.lock = lock;
    this.counter = counter;
  }

  /** Later sweeps meet compiled code, whose frames differ. */
  long run(int sweeps) throws IOException, InterruptedException {
    warmUp();
    for (int sweep = 0; sweep < 2 * sweeps; sweep++) {
      for (EndOfStack end = new EndOfStack(); !end.isSwept(); ) {
        pass(end, sweep % 2 == 1);
      }
    }
    return counted;
  }

  private void warmUp() {
    while (lock.snapshot().counters().contended() < CONTENDED_IN_WARM_UP) {
      counter.incrementUnder(lock);
      counted++;
    }
  }

  private void pass(EndOfStack end, boolean unlocking) throws IOException, InterruptedException {
    if (unlocking) {
      lock.lock();
    }
    acquired = false;
    boolean returned =
        end.fits(unlocking ? lock::unlock : () -> acquired = lock.tryLock(1, TimeUnit.MINUTES));
    String call = (unlocking ? "unlock" : "tryLock") + (returned ? " returned" : " overflowed");
    int holds = lock.getHoldCount();
    // A call that overflows may end up holding or not, as long as the hold count says which.
    if (returned && holds != (acquired ? 1 : 0)) {
      throw new AssertionError(call + " and left a hold count of " + holds);
    }
    LockSnapshot file = lock.snapshot();
    if (file.holder().filter(holder -> holder.member().pid() == PID).isPresent() != holds > 0) {
      throw new AssertionError(call + " and left a hold count of " + holds + " with " + file);
    }
    if (holds > 0) {
      counter.increment();
      counted++;
      lock.unlock();
    }
  }
}

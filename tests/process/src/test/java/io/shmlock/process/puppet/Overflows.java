package io.shmlock.process.puppet;

import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import java.util.concurrent.TimeUnit;

/**
 * Calls the lock at each depth near the end of the stack, so that a StackOverflowError strikes at
 * each of its calls in turn. Back at the top, the thread's hold count and the file must agree.
 */
final class Overflows {
  private static final long PID = ProcessHandle.current().pid();
  private static final int CALLS_THAT_FIT_IN_A_ROW = 3;

  private static final int CONTENDED_IN_WARM_UP = 100;

  private final SharedLock lock;
  private final Counter counter;
  private long counted;
  private boolean unlocking;
  private int framesToUnwind;
  private boolean returned;
  private boolean acquired;

  Overflows(SharedLock lock, Counter counter) {
    this.lock = lock;
    this.counter = counter;
  }

  /** Later sweeps meet compiled code, whose frames differ. */
  long run(int sweeps) throws InterruptedException {
    warmUp();
    for (int sweep = 0; sweep < 2 * sweeps; sweep++) {
      unlocking = sweep % 2 == 1;
      int fitted = 0;
      for (int room = 0; fitted < CALLS_THAT_FIT_IN_A_ROW; room++) {
        passWithRoomFor(room);
        fitted = returned ? fitted + 1 : 0;
      }
    }
    return counted;
  }

  /** An overflow in a class's initialiser breaks that class for good, the JDK's own too. */
  private void warmUp() {
    while (lock.snapshot().counters().contended() < CONTENDED_IN_WARM_UP) {
      counter.incrementUnder(lock);
      counted++;
    }
  }

  private void passWithRoomFor(int frames) throws InterruptedException {
    if (unlocking) {
      lock.lock();
    }
    framesToUnwind = frames;
    returned = false;
    acquired = false;
    descend();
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

  @SuppressWarnings("InfiniteRecursion") // The overflow ends it.
  private void descend() throws InterruptedException {
    try {
      descend();
    } catch (StackOverflowError endOfStack) {
      // Either the deepest frame, or the call below has overflowed.
    }
    if (framesToUnwind-- == 0) {
      if (unlocking) {
        lock.unlock();
      } else {
        acquired = lock.tryLock(1, TimeUnit.MINUTES);
      }
      returned = true;
    }
  }
}

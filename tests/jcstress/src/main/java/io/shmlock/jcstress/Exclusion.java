package io.shmlock.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Two threads increment a plain field under the lock, and report what they made it. */
@Outcome(
    id = {"1, 2", "2, 1"},
    expect = ACCEPTABLE,
    desc = "One came after the other.")
@Outcome(id = "1, 0", expect = ACCEPTABLE, desc = "The second gave up.")
@Outcome(expect = FORBIDDEN, desc = "Both were inside, or the later one missed the write.")
public class Exclusion {
  private int count;

  final int incrementUnder(Lock lock) {
    lock.lock();
    return incrementAndUnlock(lock);
  }

  final int incrementAndUnlock(Lock lock) {
    try {
      count++;
      return count;
    } finally {
      lock.unlock();
    }
  }

  /** The fast path against a barging call. */
  @JCStressTest
  @JCStressMeta(Exclusion.class)
  @State
  public static class AtTheGate extends Exclusion {
    @Actor
    public void locking(II_Result result) {
      result.r1 = incrementUnder(Locks.DEFAULT);
    }

    @Actor
    public void barging(II_Result result) {
      result.r2 = Locks.DEFAULT.tryLock() ? incrementAndUnlock(Locks.DEFAULT) : 0;
    }
  }

  /** A queued call against one whose time may run out just as it gets the lock. */
  @JCStressTest
  @JCStressMeta(Exclusion.class)
  @State
  public static class ThroughTheTree extends Exclusion {
    @Actor
    public void locking(II_Result result) {
      result.r1 = incrementUnder(Locks.STRICT);
    }

    @Actor
    public void impatient(II_Result result) {
      try {
        boolean acquired = Locks.STRICT.tryLock(1, TimeUnit.MICROSECONDS);
        result.r2 = acquired ? incrementAndUnlock(Locks.STRICT) : 0;
      } catch (InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }
  }
}

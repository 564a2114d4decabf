package io.shmlock.internal.condition;

import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Tally;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The signals of a condition that only this JVM's threads know. */
public final class LocalSignals implements Signals {
  /**
   * Each condition's first waiter looks for deaths. With more, each looks less often, and the
   * janitor stands in.
   */
  private static final int SLEEPERS_PER_SLICE = 10;

  private final AtomicLong tally = new AtomicLong(Tally.EMPTY);
  private final AtomicInteger sleepers;

  /** The local conditions of one lock share their count of sleepers. */
  public LocalSignals(AtomicInteger sleepers) {
    this.sleepers = sleepers;
  }

  @Override
  public long tally() {
    return tally.get();
  }

  @Override
  public boolean compareAndSet(long expected, long value) {
    return tally.compareAndSet(expected, value);
  }

  @Override
  public boolean isShared() {
    return false;
  }

  @Override
  public void signal(boolean all) {
    long seen;
    do {
      seen = tally.get();
    } while (!tally.compareAndSet(seen, Tally.signal(seen, all)));
  }

  @Override
  public int waiting() {
    return Tally.waiting(tally.get());
  }

  @Override
  public void changedWithoutLock() {
    // Every signaller tries again.
  }

  @Override
  public void sleep(Wait wait) {
    int slices = 1 + sleepers.getAndIncrement() / SLEEPERS_PER_SLICE;
    try {
      wait.park(slices * wait.pace().tuning().sliceNanos());
    } finally {
      sleepers.decrementAndGet();
    }
  }

  @Override
  public void patrol() {
    // Its waiters live and die together.
  }
}

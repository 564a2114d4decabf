package io.shmlock.internal.condition;

import io.shmlock.internal.waiting.Wait;
import java.util.concurrent.atomic.AtomicInteger;

/** The signals of a condition that only this JVM's threads know. */
public final class LocalSignals implements Signals {
  private final AtomicInteger signalled = new AtomicInteger();

  /** Guarded by the shared lock. */
  private int waiting;

  @Override
  public void enlist() {
    waiting++;
  }

  @Override
  public void delist(boolean wasSignalled) {
    if (wasSignalled) {
      signalled.decrementAndGet();
    } else {
      waiting--;
    }
  }

  @Override
  public void signal() {
    grant(Math.min(1, waiting));
  }

  @Override
  public void signalAll() {
    grant(waiting);
  }

  @Override
  public int signalled() {
    return signalled.get();
  }

  @Override
  public void sleep(Wait wait) {
    wait.park(wait.pace().tuning().sliceNanos());
  }

  @Override
  public void patrol() {
    // Its waiters live and die together.
  }

  private void grant(int count) {
    waiting -= count;
    signalled.addAndGet(count);
  }
}

package io.shmlock.bench.locks;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** A peer with only the operations that are measured. As a {@link Lock} it needs no wrapper. */
abstract class BareLock implements Lock {
  @Override
  public void lockInterruptibly() {
    throw lacks("lockInterruptibly");
  }

  @Override
  public boolean tryLock() {
    throw lacks("tryLock");
  }

  @Override
  public boolean tryLock(long time, TimeUnit unit) {
    throw lacks("timed tryLock");
  }

  @Override
  public Condition newCondition() {
    throw lacks("conditions");
  }

  private UnsupportedOperationException lacks(String operation) {
    return new UnsupportedOperationException(getClass().getSimpleName() + " has no " + operation);
  }
}

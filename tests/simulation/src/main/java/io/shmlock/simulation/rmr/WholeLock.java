package io.shmlock.simulation.rmr;

import io.shmlock.SharedLock;
import io.shmlock.simulation.machine.OpenFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.BooleanSupplier;

/** The lock as users get it, with its default options. */
final class WholeLock implements Entrant {
  private final SharedLock lock;

  WholeLock() {
    try {
      lock = SharedLock.open(OpenFile.PATH);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // A thread's first passage looks for a token, which is no part of the later ones.
    if (lock.tryLock()) {
      lock.unlock();
    }
  }

  @Override
  public boolean lockUnless(BooleanSupplier abort) {
    return lock.lockUnless(abort);
  }

  @Override
  public void unlock() {
    lock.unlock();
  }
}

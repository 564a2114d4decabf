package io.shmlock;

import io.shmlock.internal.handle.Handle;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFile;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Takes and gives up a first read hold on an idle lock, and leaves all else to the {@link Handle}.
 * It nests few calls, for the reason that {@link FastPath} gives.
 */
abstract class FastReadPath extends RecentThread {
  private final Handle handle;
  private final Words words;

  FastReadPath(Handle handle) {
    this.handle = handle;
    this.words = handle.lock().parts().file().words();
  }

  @Override
  final Handle handle() {
    return handle;
  }

  final boolean acquireRead(
      long time, TimeUnit unit, boolean interruptible, BooleanSupplier abort) {
    try {
      Ownership own = ownToEnter();
      return (own != null && own.tryAcquireRead(LockFile.constant(words)))
          || handle.acquireRead(unit.toNanos(time), interruptible, abort);
    } catch (Throwable thrown) {
      handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  final boolean bargeRead() {
    try {
      Ownership own = ownToEnter();
      return (own != null && own.tryAcquireRead(LockFile.constant(words))) || handle.bargeRead();
    } catch (Throwable thrown) {
      handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  final void releaseRead() {
    Ownership own = own();
    try {
      if (own != null && own.mayStopReadingFast()) {
        own.stopReading(LockFile.constant(words));
      } else {
        handle.releaseRead();
      }
    } catch (Throwable thrown) {
      handle.recoverFrom(thrown);
      throw thrown;
    }
  }
}

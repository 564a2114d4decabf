package io.shmlock.process.puppet;

import io.shmlock.LockOptions;
import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import io.shmlock.harness.EndOfStack;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.locks.Lock;

/** Opens, first uses and closes the JVM's only handle at the {@link EndOfStack}. */
final class HandleOverflows {
  private HandleOverflows() {}

  /** Returns how many opens overflowed. */
  static long open(Path path, LockOptions options, int sweeps) throws Exception {
    SharedLock.open(path, options).close();
    long overflowed = 0;
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (EndOfStack end = new EndOfStack(); !end.isSwept(); ) {
        SharedLock[] opened = {null};
        overflowed += end.fits(() -> opened[0] = SharedLock.open(path, options)) ? 0 : 1;
        // Also has the opening compiled, and shows that the file can still be opened.
        SharedLock.open(path, options).close();
        if (opened[0] != null) {
          opened[0].close();
        }
      }
    }
    return overflowed;
  }

  /** Returns how many overflowed of the calls that make the thread's record and bind its token. */
  @SuppressWarnings("LockNotBeforeTry") // The call may have failed.
  static long lockFirst(Path path, LockOptions options, int sweeps) throws Exception {
    openAndUse(path, options).close();
    long overflowed = 0;
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (EndOfStack end = new EndOfStack(); !end.isSwept(); ) {
        try (SharedLock lock = SharedLock.open(path, options)) {
          if (!end.fits(lock::lock)) {
            overflowed++;
            lock.lock();
          }
          lock.unlock();
        }
      }
    }
    return overflowed;
  }

  /**
   * The handle must be left open or closed on both sides, and a second close must finish the work.
   * Returns how many closes overflowed after the handle had begun to refuse calls.
   */
  static long close(Path path, LockOptions options, int sweeps) throws Exception {
    openAndUse(path, options).close();
    long halfDone = 0;
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (EndOfStack end = new EndOfStack(); !end.isSwept(); ) {
        SharedLock lock = openAndUse(path, options);
        boolean returned = end.fits(lock::close);
        // A call that is refused finishes the closing too, so half of the sweeps make none.
        if (sweep % 2 == 0) {
          boolean closed = lock.toString().endsWith("closed]");
          if (admits(lock) == closed
              || admits(lock.readLock()) == closed
              || (returned && !closed)) {
            throw new AssertionError(lock + " is half closed");
          }
          halfDone += closed && !returned ? 1 : 0;
        }
        lock.close();
        LockSnapshot file = LockSnapshot.of(path);
        if (!file.members().isEmpty()) {
          throw new AssertionError("a second close left " + file);
        }
      }
    }
    return halfDone;
  }

  /** The second passages take the fast paths, which do not ask whether the handle is closed. */
  private static SharedLock openAndUse(Path path, LockOptions options) throws IOException {
    SharedLock lock = SharedLock.open(path, options);
    for (int passage = 0; passage < 2; passage++) {
      if (!admits(lock) || !admits(lock.readLock())) {
        throw new AssertionError(lock + " is closed at birth");
      }
    }
    return lock;
  }

  private static boolean admits(Lock side) {
    try {
      side.lock();
    } catch (IllegalStateException closed) {
      return false;
    }
    side.unlock();
    return true;
  }
}

package io.shmlock;

import io.shmlock.internal.handle.Handle;
import io.shmlock.internal.lifetime.OpenLock;
import io.shmlock.internal.lifetime.OpenLocks;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.internal.waiting.Policy;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFile;
import io.shmlock.layout.file.StackRoom;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Takes and frees an idle lock, and leaves all else to the {@link Handle}.
 *
 * <p>Four calls lead from {@code lock} or {@code unlock} to a word. The JIT inlines 15 deep, and
 * from Java 22 on a memory segment takes most of that, so each further call is one less for the
 * user.
 */
abstract class FastPath extends RecentThread {
  final Path path;
  final Handle handle;

  final ReadLock readLock;

  private final Words words;

  FastPath(Path path, LockOptions options, Kind kind, long extent) throws IOException {
    Runnable deathHandler =
        new Runnable() {
          @Override
          public void run() {
            handleOwnerDeath(options);
          }
        };
    Policy policy = options.waitStrategy().policy(TimeUnit.NANOSECONDS.convert(options.patience()));
    CloseFlag closed = new CloseFlag();
    String label = options.label();
    boolean hasHandler = options.ownerDeathHandler() != LockOptions.defaults().ownerDeathHandler();
    Layout layout = Layout.of(options.capacity()).with(kind, extent);
    StackRoom.require(); // Before the initialisers: an overflow breaks a class for good.
    OpenLocks.initialise();
    LockFile file = LockFile.open(path, layout, options.permissions());
    if (kind == Kind.DATA && file.layout().extent() != extent) {
      throw refuseSize(file, extent);
    }
    OpenLock lock = OpenLocks.attach(file, label, closed);
    try {
      this.path = file.path();
      this.words = lock.parts().file().words();

      this.handle = new Handle(lock, policy, closed, deathHandler, hasHandler);
      this.readLock = new ReadLock(this, handle);
      if (policy.isStrict()) {
        forgoOnBothSides();
      }
    } catch (Throwable thrown) {
      closed.set();
      lock.releaseClosedHandles();
      throw thrown;
    }
  }

  @Override
  final Handle handle() {
    return handle;
  }

  /** Runs in each thread that acquires the lock while it is inconsistent. */
  abstract void handleOwnerDeath(LockOptions options);

  /** Converting the time would add a twentieth to a passage that does not wait. */
  final boolean acquire(long time, TimeUnit unit, boolean interruptible, BooleanSupplier abort) {
    try {
      Ownership own = ownToEnter();
      return (own != null
              && (own.tryAcquireIdle(LockFile.constant(words))
                  || own.tryAcquireUnread(LockFile.constant(words))))
          || handle.acquire(unit.toNanos(time), interruptible, abort);
    } catch (Throwable thrown) {
      handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  /** The fast path alone, for a caller that has the record and recovers from what is thrown. */
  final boolean tryAcquireIdle(Ownership own) {
    return !entersSlowly() && own.tryAcquireIdle(LockFile.constant(words));
  }

  final boolean barge() {
    try {
      Ownership own = ownToEnter();
      return (own != null
              && (own.tryAcquireIdle(LockFile.constant(words))
                  || own.tryAcquireUnread(LockFile.constant(words))))
          || handle.barge();
    } catch (Throwable thrown) {
      handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  final void release() {
    Ownership own = ownToLeave();
    try {
      if (own == null || !own.tryReleaseIdle(LockFile.constant(words))) {
        handle.release();
      }
    } catch (Throwable thrown) {
      handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  final boolean isInconsistent() {
    Ownership own = own();
    return (own == null || !own.holdsUnmarked()) && handle.isInconsistent();
  }

  final void forgoOnBothSides() {
    forgoFastEntry();
    readLock.forgoFastEntry();
  }

  private static IOException refuseSize(LockFile file, long size) {
    file.close();
    return new IOException(
        file.path()
            + ": holds "
            + file.layout().extent()
            + " bytes of data, not "
            + size
            + ". The size is fixed when the file is created: open it with that size, or use another"
            + " path.");
  }
}

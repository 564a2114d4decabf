package io.shmlock;

import io.shmlock.internal.copies.Peers;
import io.shmlock.internal.data.Store;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Bytes;
import io.shmlock.layout.DataRegion;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.Reference;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The state of a handle to data, and its ways into a transaction and a read. It is a superclass for
 * the reason that {@link RecentThread} gives.
 */
abstract class DataAccess {
  /** The result of an attempt at a read that has none. */
  static final Object LOST = new Object();

  /** No version has this value. */
  private static final long GAVE_UP = 0;

  final SharedLock lock;
  final Bytes bytes;
  final Store store;
  final Words words;
  final long size;

  /**
   * The version that this handle's last transaction left. Checking it against the file takes a
   * branch, where reading the file's after the CAS would hold up every get and put.
   */
  long expected;

  final LockFile file;
  private final Peers peers;
  volatile boolean closed;

  DataAccess(SharedLock lock, long size) throws IOException {
    this.lock = lock;
    this.size = size;
    this.file = lock.handle.lock().lockFile();
    this.peers = lock.handle.lock().parts().peers();
    this.words = file.words();
    this.bytes = file.data();
    this.store = new Store(bytes, new DataRegion(size));
    if (!store.hasSoundTrailer()) {
      throw DataFailures.overwritten(lock.path());
    }
    this.expected = soundVersion();
  }

  /** Throws if the fault came from a truncation of this file, and else returns it. */
  final InternalError explain(InternalError fault) {
    file.blameTruncation(fault);
    return fault;
  }

  /** Says why the version is not what it must be. */
  final UncheckedIOException damage() {
    file.requireNoFault();
    IOException cause = DataFailures.overwritten(lock.path());
    return new UncheckedIOException(cause.getMessage(), cause);
  }

  final @Nullable Transaction start(long nanos, boolean interruptible, BooleanSupplier abort) {
    Ownership own = lock.own();
    if (own == null || own.state > 0 || own.rereading) {
      own = recordOutside(OutOfLine.DEPTH);
    }
    try {
      long version = expected;
      if (!lock.tryAcquireIdle(own) || !store.isAtRest(bytes, version)) {
        version = enter(OutOfLine.DEPTH, own, nanos, interruptible, abort);
        if (version == GAVE_UP) {
          // Within begin the compiler so drops the way to null, which would force it to allocate.
          if (!interruptible && abort == Wait.NEVER) {
            throw new AssertionError("a wait that nothing can end has ended");
          }
          return null;
        }
      }
      // A null check after the allocation would bring the collector's barriers, and their length.
      long spare = store.spare(version);
      return new Transaction(this, own, version, spare);
    } catch (Throwable thrown) {
      if (own.state > 0) {
        own.state = Ownership.ABANDONED;
        own.backlog.pending = true;
      }
      lock.handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  private Ownership recordOutside(int depth) {
    if (depth > 0) {
      return recordOutside(depth - 1);
    }
    Ownership own = record();
    requireOutside(own);
    return own;
  }

  /** Takes the lock unless the fast path has, makes the copies equal, and returns the version. */
  private long enter(
      int depth, Ownership own, long nanos, boolean interruptible, BooleanSupplier abort) {
    if (depth > 0) {
      return enter(depth - 1, own, nanos, interruptible, abort);
    }
    if (own.state <= 0) {
      requireOpen();
      requireOutside(own);
      if (!lock.acquire(nanos, TimeUnit.NANOSECONDS, interruptible, abort)) {
        return GAVE_UP;
      }
    }
    long version = soundVersion();
    store.recover(version);
    return version;
  }

  final void release(int depth) {
    if (depth > 0) {
      release(depth - 1);
    } else {
      lock.release();
    }
  }

  /** The calling thread's record, with which a hold can be given up when no call is possible. */
  final Ownership record() {
    requireOpen();
    Ownership own = lock.handle.find();
    try {
      return own != null ? own : lock.handle.ownOrNew();
    } catch (InternalError | UncheckedIOException fault) {
      file.blameTruncation(fault);
      throw fault;
    }
  }

  final boolean isInside(Ownership own) {
    return own.state > 0 || (peers.wereThereAny() && lock.isHeldByCurrentThread());
  }

  private void requireOutside(Ownership own) {
    if (isInside(own) || own.rereading) {
      throw DataFailures.nesting(lock.path());
    }
  }

  final MemoryView view() {
    requireOpen();
    long version = soundVersion();
    long current = store.current(version);
    return new MemoryView(this, version, current);
  }

  private long soundVersion() {
    try {
      long version = store.version();
      if (!DataRegion.isVersion(version)) {
        // The memory of a file that has been closed reads as zeros too.
        requireOpen();
        lock.handle.requireOpen(); // An owner-death handler can close it.
        throw damage();
      }
      return version;
    } catch (InternalError fault) {
      throw explain(fault);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  final @Nullable Object attempt(Function<? super MemoryView, ?> reader) {
    MemoryView view = view();
    try {
      Object result = reader.apply(view);
      if (!view.overtaken) {
        return result;
      }
    } catch (Throwable thrown) {
      if (!view.overtaken) {
        throw thrown;
      }
    } finally {
      view.thread = null;
      Reference.reachabilityFence(this);
    }
    return LOST;
  }

  final void requireOpen() {
    if (closed) {
      throw new IllegalStateException(lock.path() + ": this handle to the data is closed");
    }
  }
}

package io.shmlock;

import io.shmlock.internal.handle.Handle;
import io.shmlock.internal.ownership.Ownership;
import org.jspecify.annotations.Nullable;

/**
 * Finds the calling thread's record for a fast path.
 *
 * <p>After a CAS the processor loads everything anew, and each reference on the way to the gate
 * adds a quarter of a CAS to the cost. So this and the fast paths are superclasses, whose fields
 * lie in the user's own object.
 */
abstract class RecentThread {
  // The records of two threads that come often. They save a search, and stale reads are harmless.
  @Nullable Ownership recent;
  private @Nullable Ownership earlier;

  abstract Handle handle();

  final @Nullable Ownership own() {
    Ownership own = recent;
    return own != null && own.thread() == Thread.currentThread() ? own : search();
  }

  /** Makes the record of a new thread, whose first passage can then take the fast path too. */
  final Ownership ownOrNew() {
    Ownership own = own();
    return own != null ? own : handle().ownOrNew();
  }

  /** Threads that take short turns must not fight over the fields' cache line. */
  private @Nullable Ownership search() {
    Ownership found = earlier;
    if (found != null && found.thread() == Thread.currentThread()) {
      if (found.hasMadeRun()) {
        moveToFront(found);
      }
      return found;
    }
    found = handle().find();
    if (found != null && (recent == null || found.isSampled())) {
      moveToFront(found);
    }
    return found;
  }

  private void moveToFront(Ownership own) {
    earlier = recent;
    recent = own;
  }
}

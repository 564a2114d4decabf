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
  private @Nullable Ownership recent;
  private @Nullable Ownership earlier;

  abstract Handle handle();

  final @Nullable Ownership own() {
    Ownership own = recent;
    if (own != null && own.thread() == Thread.currentThread()) {
      return own;
    }
    own = earlier;
    return own != null && own.thread() == Thread.currentThread() ? own : search();
  }

  /** Makes the record of a new thread, whose first passage can then take the fast path too. */
  final Ownership ownOrNew() {
    Ownership own = own();
    return own != null ? own : handle().ownOrNew();
  }

  private @Nullable Ownership search() {
    Ownership found = handle().find();
    // More threads that take turns must not fight over the fields' cache line.
    if (found != null && (recent == null || found.isSampled())) {
      earlier = recent;
      recent = found;
    }
    return found;
  }
}

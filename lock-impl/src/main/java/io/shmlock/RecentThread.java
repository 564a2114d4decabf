package io.shmlock;

import io.shmlock.internal.handle.Handle;
import io.shmlock.internal.ownership.Ownership;
import org.jspecify.annotations.Nullable;

/**
 * Finds the calling thread's record for a fast path.
 *
 * <p>After a CAS the processor loads everything anew, and each reference on the way to the gate
 * adds a quarter of a CAS to the cost. So this and the fast paths are superclasses, whose fields
 * lie in the user's own object. The lookups share no code, so that each has its own branch profile.
 */
abstract class RecentThread {
  // The records of two threads that come often. They save a search, and stale reads are harmless.
  // Only its own thread puts a record first, and none stays first once the handle is barred.
  volatile @Nullable Ownership recent;
  private @Nullable Ownership earlier;

  private volatile boolean barred;

  abstract Handle handle();

  /** Ends the fast paths in, for a handle that is closed or has strict turns. */
  final void bar() {
    barred = true;
    recent = null;
  }

  final boolean isBarred() {
    return barred;
  }

  final @Nullable Ownership own() {
    Ownership own = recent;
    if (own != null && own.thread() == Thread.currentThread()) {
      return own;
    }
    own = earlier;
    return own != null && own.thread() == Thread.currentThread() ? own : search();
  }

  /**
   * Returns null if the handle is barred. It makes the record of a new thread, whose first passage
   * can then take the fast path too.
   */
  final @Nullable Ownership ownToEnter() {
    Ownership own = recent;
    if (own != null && own.thread() == Thread.currentThread()) {
      return own;
    }
    if (barred) {
      return null;
    }
    own = earlier;
    if (own != null && own.thread() == Thread.currentThread()) {
      return own;
    }
    own = search();
    return own != null ? own : handle().ownOrNew();
  }

  /**
   * Also puts a thread first that takes long turns. Two threads do so one at a time, as holders.
   */
  final @Nullable Ownership ownToLeave() {
    Ownership own = recent;
    if (own != null && own.thread() == Thread.currentThread()) {
      return own;
    }
    own = earlier;
    if (own == null || own.thread() != Thread.currentThread()) {
      return search();
    }
    if (own.takesLongTurns() && !barred) {
      putFirst(OutOfLine.DEPTH, own);
    }
    return own;
  }

  private @Nullable Ownership search() {
    Ownership found = handle().find();
    // More threads that take turns must not fight over the fields' cache line.
    if (found != null && !barred && (recent == null || found.isSampled())) {
      putFirst(OutOfLine.DEPTH, found);
    }
    return found;
  }

  private void putFirst(int depth, Ownership own) {
    if (depth > 0) {
      putFirst(depth - 1, own);
    } else {
      earlier = recent;
      recent = own;
      if (barred) {
        recent = null;
      }
    }
  }
}

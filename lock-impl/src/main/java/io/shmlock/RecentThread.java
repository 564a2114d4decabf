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
  // The records of two threads that come often, which save a search. Only its own thread puts a
  // record first. The volatile fields make sure that none stays there once entries must be slow.
  volatile @Nullable Ownership recent;
  private @Nullable Ownership earlier;
  private volatile boolean slowEntry;

  abstract Handle handle();

  /** Ends the fast paths in, for a handle that closes or has strict turns. */
  final void forgoFastEntry() {
    slowEntry = true;
    recent = null;
  }

  final boolean entersSlowly() {
    return slowEntry;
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
   * Returns null if entries must be slow. It makes the record of a new thread, whose first passage
   * can then take the fast path too.
   */
  final @Nullable Ownership ownToEnter() {
    Ownership own = recent;
    if (own != null && own.thread() == Thread.currentThread()) {
      return own;
    }
    if (slowEntry) {
      return null;
    }
    own = earlier;
    if (own != null && own.thread() == Thread.currentThread()) {
      return own;
    }
    own = search();
    return own != null ? own : handle().ownOrNew();
  }

  /** Also puts a thread first that takes long turns. Only holders take turns. */
  final @Nullable Ownership ownToLeave() {
    Ownership own = recent;
    if (own != null && own.thread() == Thread.currentThread()) {
      return own;
    }
    own = earlier;
    if (own == null || own.thread() != Thread.currentThread()) {
      return search();
    }
    if (own.takesLongTurns() && !slowEntry) {
      putFirst(OutOfLine.DEPTH, own);
    }
    return own;
  }

  private @Nullable Ownership search() {
    Ownership found = handle().find();
    // More threads that take turns must not fight over the fields' cache line.
    if (found != null && ((recent == null && !slowEntry) || found.isSampled())) {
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
      if (slowEntry) {
        recent = null;
        earlier = own; // It still saves the search on the way out.
      }
    }
  }
}

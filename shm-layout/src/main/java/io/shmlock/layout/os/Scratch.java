package io.shmlock.layout.os;

import org.jspecify.annotations.Nullable;

/**
 * Room for the struct of one system call. It is pooled, so that waiting makes no garbage and a new
 * thread has nothing to set up. Read errno before closing it: a virtual thread may move in there.
 */
final class Scratch implements AutoCloseable {
  static final int WORDS = 4;

  /** The pool grows only if more threads than this are in system calls at once. */
  static final int INITIAL_POOL = 64;

  /** Guarded by the class's monitor, like the links. */
  private static @Nullable Scratch firstFree;

  static {
    for (int i = 0; i < INITIAL_POOL; i++) {
      giveBack(new Scratch());
    }
  }

  final long[] words = new long[WORDS];

  private @Nullable Scratch nextFree;

  private Scratch() {}

  static synchronized Scratch borrow() {
    Scratch first = firstFree;
    if (first == null) {
      return new Scratch();
    }
    firstFree = first.nextFree;
    return first;
  }

  /** Call it once for each {@link #borrow}. */
  @Override
  public void close() {
    giveBack(this);
  }

  private static synchronized void giveBack(Scratch scratch) {
    scratch.nextFree = firstFree;
    firstFree = scratch;
  }
}

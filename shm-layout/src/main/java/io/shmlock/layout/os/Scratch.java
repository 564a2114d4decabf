package io.shmlock.layout.os;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Room for the struct of one system call. It is pooled, so that waiting makes no garbage and a new
 * thread has nothing to set up. The pool serves every lock, so no thread may wait for another here.
 */
final class Scratch implements AutoCloseable {
  static final int WORDS = 4;

  /** Twice the most relays that can sleep at once, so that a full heap finds some left. */
  static final int INITIAL_POOL = 128;

  private static final Scratch FIRST = new Scratch();

  static {
    Scratch last = FIRST;
    for (int i = 1; i < INITIAL_POOL; i++) {
      last = last.nextOrNew();
    }
  }

  final long[] words = new long[WORDS];

  /** An AtomicBoolean would link a VarHandle, which slows a JVM's first open. */
  private final AtomicInteger borrowers = new AtomicInteger();

  private volatile @Nullable Scratch next;

  private Scratch() {}

  static Scratch borrow() {
    Scratch scratch = FIRST;
    while (scratch.borrowers.get() != 0 || !scratch.borrowers.compareAndSet(0, 1)) {
      scratch = scratch.nextOrNew();
    }
    return scratch;
  }

  /** Call it once for each {@link #borrow}. */
  @Override
  public void close() {
    borrowers.set(0);
  }

  /** If two threads extend the pool at once, what one has added serves once and is garbage. */
  private Scratch nextOrNew() {
    Scratch following = next;
    if (following == null) {
      following = new Scratch();
      next = following;
    }
    return following;
  }
}

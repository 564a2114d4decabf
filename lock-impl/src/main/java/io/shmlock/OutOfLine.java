package io.shmlock;

/**
 * Keeps HotSpot from inlining a slow path, which it does only one call deep if that calls itself.
 * With slow paths inside, a fast path spills registers, or is too long to be inlined in its turn,
 * and then each transaction is allocated.
 */
final class OutOfLine {
  /** How often such a method calls itself before it works. */
  static final int DEPTH = 2;

  private OutOfLine() {}
}

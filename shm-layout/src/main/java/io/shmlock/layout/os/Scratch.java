package io.shmlock.layout.os;

/** A thread's room for the struct of one system call, so that waiting makes no garbage. */
final class Scratch {
  static final int WORDS = 4;

  private static final ThreadLocal<long[]> OF_THREAD = new ThreadLocal<>();

  private Scratch() {}

  static long[] words() {
    long[] words = OF_THREAD.get();
    if (words == null) {
      words = new long[WORDS];
      OF_THREAD.set(words);
    }
    return words;
  }
}

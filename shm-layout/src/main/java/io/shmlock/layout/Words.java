package io.shmlock.layout;

/**
 * The 64-bit words of a lock file, addressed by byte offset. Every access of the lock to shared
 * memory goes through here, so a simulator can stand in for the file.
 */
public interface Words {
  /** Reads a word, sequentially consistent. */
  long get(int offset);

  /** Writes a word, sequentially consistent. */
  void set(int offset, long value);

  /** Writes a word after all earlier accesses. Later reads may overtake it. */
  void setRelease(int offset, long value);

  /** Compares and sets a word, sequentially consistent. It never fails spuriously. */
  boolean compareAndSet(int offset, long expected, long value);

  /** Adds to a word, sequentially consistent, and returns what it held before. */
  long getAndAdd(int offset, long delta);
}

package io.shmlock.layout;

/**
 * All that the lock needs from outside the file's words: time, chance, sleep and proof of death.
 * One instance serves one member of one file, and any of its threads may call it.
 */
public interface Host {
  /** The wake-up mask that matches every sleeper. */
  int EVERYONE = -1;

  /** Reads the monotonic clock. */
  long nanoTime();

  /** Asks how far that clock is ahead of the machine's, in nanoseconds. It is slow. */
  default long clockOffset() {
    return 0;
  }

  /** Returns a uniformly random number from 0 to {@code sides - 1}. */
  int roll(int sides);

  /** Lets a moment pass in a spin loop. */
  void pause();

  /** Lets another thread have the processor, if one wants it. Nothing may rely on it. */
  void yieldProcessor();

  /** Lets a new thread of the library leave the CPUs of the one that has started it. */
  default void unpinThisThread() {}

  /**
   * Sleeps if the low half of a word is {@code expected}, until a wake-up whose mask shares a bit
   * with {@code mask} or for {@code nanos}. It may return early for no reason.
   */
  void sleep(int offset, int expected, int mask, long nanos);

  /** Wakes all who sleep on a word with a mask that shares a bit with {@code mask}. */
  void wake(int offset, int mask);

  /**
   * Has the kernel vouch, until this process dies, for every incarnation of a member slot from
   * {@code incarnation} up to {@link GateWord#MAX_INCARNATION}. Any two claims of one slot overlap
   * at the top, so a slot has one tenant.
   *
   * @return false if the slot has a tenant
   */
  boolean claim(int member, long incarnation);

  /** Ends this host's claim of a slot. */
  void relinquish(int member);

  /** Tells whether any claim, this host's included, covers an incarnation. False proves death. */
  boolean isAlive(int member, long incarnation);

  /**
   * Ties a token to the calling platform thread: stores its thread id in the word at {@link
   * TokenRecord#futex}, and has the kernel mark that word when the thread ends.
   *
   * @return false if this host or file goes without tokens
   */
  boolean bindToken(int token);

  /** Unties a token, from any thread. After this the thread's end leaves the word alone. */
  void unbindToken(int token);
}

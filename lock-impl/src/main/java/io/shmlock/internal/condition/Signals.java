package io.shmlock.internal.condition;

import io.shmlock.internal.waiting.Wait;

/**
 * Counts a member's waiters on one condition, and the signals that they have been sent. Only the
 * lock's holder changes the counts.
 */
public interface Signals {
  /** Counts a new waiter. */
  void enlist();

  /** Counts a waiter out, and its signal with it if it had one. */
  void delist(boolean signalled);

  /** Signals one waiter, of any member. */
  void signal();

  void signalAll();

  /** How many of this member's waiters have been signalled. */
  int signalled();

  /** Sleeps until a signal may have come, for a slice at most. */
  void sleep(Wait wait);

  /** Looks for members that died with a signal in hand. */
  void patrol();
}

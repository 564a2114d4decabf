package io.shmlock.internal.condition;

import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Tally;

/** Keeps a member's {@link Tally} for one condition, and sends signals. */
public interface Signals {
  /** The member's waiters, and the signals that they have been sent. */
  long tally();

  /** Changes the tally, and makes no call after that. */
  boolean compareAndSet(long expected, long tally);

  /** Tells whether the tally is in the file. */
  boolean isShared();

  /** Signals one waiter, of any member, or all. The caller holds the lock. */
  void signal(boolean all);

  /** How many threads of live members have not been signalled. */
  int waiting();

  /** Follows a change of the tally by a thread that does not hold the lock. */
  void changedWithoutLock();

  /** Sleeps while the member has no signal, until it is time to look for deaths. */
  void sleep(Wait wait);

  /** Looks for members that died with a signal in hand. */
  void patrol();
}

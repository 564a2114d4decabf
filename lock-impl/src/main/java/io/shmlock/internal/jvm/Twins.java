package io.shmlock.internal.jvm;

import io.shmlock.internal.copies.Membership;
import java.util.List;

/**
 * The memberships that other copies of the library in this JVM have of one lock. A thread's holds
 * are all counted by one copy, and the others pass its calls on. The {@link FastPath} fails on a
 * gate that a twin has taken, so it need not ask.
 */
final class Twins {
  private volatile Membership[] twins = {};

  void set(List<? extends Membership> all) {
    twins = all.toArray(new Membership[0]);
  }

  /**
   * As {@link Membership#addHolds}, on the twin through which the calling thread holds the lock.
   */
  int addHolds(int delta) {
    for (Membership twin : twins) {
      int holds = twin.addHolds(delta);
      if (holds > 0) {
        return holds;
      }
    }
    return 0;
  }

  /** As {@link Membership#disown}, on that twin. */
  void disown() {
    for (Membership twin : twins) {
      if (twin.addHolds(0) > 0) {
        twin.disown();
      }
    }
  }
}

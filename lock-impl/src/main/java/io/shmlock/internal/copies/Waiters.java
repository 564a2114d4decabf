package io.shmlock.internal.copies;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Which thread of the JVM is queued for which lock. It keeps a round of all locks linear. */
public final class Waiters {
  private final IdentityHashMap<Thread, Membership> awaited = new IdentityHashMap<>();

  /** The locks of copies of the first release, which must be asked thread by thread. */
  private final List<Membership> unlisted = new ArrayList<>();

  public void add(Membership lock) {
    List<Thread> threads = lock.queuedThreads();
    if (threads == null) {
      unlisted.add(lock);
      return;
    }
    for (Thread thread : threads) {
      awaited.put(thread, lock);
    }
  }

  public Set<Thread> threads() {
    return awaited.keySet();
  }

  public List<Membership> locksThatMayQueue(Thread thread) {
    Membership lock = awaited.get(thread);
    return lock == null ? unlisted : List.of(lock);
  }
}

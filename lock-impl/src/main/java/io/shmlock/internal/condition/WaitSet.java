package io.shmlock.internal.condition;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.localqueue.LocalQueue;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Header;
import io.shmlock.layout.Tally;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one member that await one condition, oldest first. If the member has {@code n}
 * signals, they belong to the first {@code n} threads, which are moved to the lock's queue. Only
 * the first thread watches the tally.
 *
 * <p>The list and the tally change together, under this monitor and with no call in between. A
 * thread that gives up leaves both at once, so no later signal can go to it. One that is signalled
 * stays until it has the lock, so that its death cannot swallow the signal unseen.
 */
public final class WaitSet {
  /** One thread's place. The monitor of the set that it is in guards it. */
  public static final class Node {
    private final LocalQueue.Node place;
    private volatile boolean signalled;
    private boolean listed;
    private @Nullable Node older;
    private @Nullable Node younger;
    private long alarm;

    public Node(LocalQueue.Node place) {
      this.place = place;
    }
  }

  private final SharedFile file;
  private final Recovery recovery;
  private final LocalQueue queue;
  private final Signals signals;

  private volatile @Nullable Node first;
  private @Nullable Node last;
  private @Nullable Node firstUnsignalled;
  private int transferred;

  public WaitSet(SharedFile file, Recovery recovery, LocalQueue queue, Signals signals) {
    this.file = file;
    this.recovery = recovery;
    this.queue = queue;
    this.signals = signals;
  }

  /** Adds the calling thread, which holds the lock and is about to release it. */
  public synchronized void add(Node node) {
    node.alarm = recovery.alarm();
    long tally;
    do {
      tally = signals.tally();
    } while (!signals.compareAndSet(tally, tally + Tally.of(1, 0)));
    Node older = last;
    node.signalled = false;
    node.listed = true;
    node.older = older;
    last = node;
    if (older == null) {
      first = node;
    } else {
      older.younger = node;
    }
    if (firstUnsignalled == null) {
      firstUnsignalled = node;
    }
  }

  /** Waits, without the lock, for a signal or the alarm. Returns false if it was given up first. */
  public boolean await(Node node, Wait wait) {
    wait.renewSpins();
    boolean watched = first == node;
    while (!node.signalled) {
      boolean watching = first == node;
      if (watching && Tally.signalled(signals.tally()) > 0) {
        transferSignalled();
      } else if (watching && recovery.alarm() != node.alarm) {
        withdraw(node);
        return true;
      } else if (wait.shouldGiveUp()) {
        return !withdraw(node);
      } else if (watching && !watched) {
        watched = true;
        wait.renewSpins();
      } else if (watching && wait.isPatrolDue()) {
        recovery.evictDeadHolder();
        signals.patrol();
      } else if (!wait.spin()) {
        if (watching) {
          signals.sleep(wait);
        } else {
          wait.park(Wait.FOREVER);
        }
      }
    }
    return true;
  }

  /** Removes the calling thread, which holds the lock again, and uses up its signal. */
  public synchronized void consume(Node node) {
    while (node.listed) {
      tryRemove(node, signals.tally());
    }
  }

  /** Removes a thread whose call has failed. If it had a signal, all waiters wake in its place. */
  public synchronized void abandon(Node node) {
    if (node.listed && !withdraw(node)) {
      if (Header.isIntact(file.words(), file.fileId())) {
        recovery.raiseAlarm();
      }
      consume(node);
      signals.changedWithoutLock();
    }
  }

  /** Signals one waiter, of any member, or all. The caller holds the lock. */
  public void signal(boolean all) {
    signals.signal(all);
    transferSignalled();
  }

  /** How many threads of live members wait, and have not been signalled. */
  public int length() {
    return signals.waiting();
  }

  /** Moves the threads that have been signalled to the lock's queue. */
  public synchronized void transferSignalled() {
    transfer(signals.tally());
  }

  /** Returns false if the thread has been signalled after all. */
  private synchronized boolean withdraw(Node node) {
    while (node.listed) {
      long tally = signals.tally();
      transfer(tally);
      if (node.signalled) {
        return false;
      }
      tryRemove(node, tally);
    }
    signals.changedWithoutLock();
    return true;
  }

  private void transfer(long tally) {
    int signalled = Tally.signalled(tally);
    for (Node node = firstUnsignalled; node != null && transferred < signalled; ) {
      queue.join(node.place, file.host().nanoTime(), true, signals.isShared());
      node.signalled = true;
      transferred++;
      firstUnsignalled = node.younger;
      if (queue.isFirst(node.place)) {
        LockSupport.unpark(node.place.thread());
      }
      node = firstUnsignalled;
    }
  }

  private void tryRemove(Node node, long tally) {
    boolean signalled = node.signalled;
    if (!signals.compareAndSet(tally, tally - (signalled ? Tally.of(0, 1) : Tally.of(1, 0)))) {
      return;
    }
    Node older = node.older;
    Node younger = node.younger;
    node.listed = false;
    node.older = null;
    node.younger = null;
    transferred -= signalled ? 1 : 0;
    if (firstUnsignalled == node) {
      firstUnsignalled = younger;
    }
    if (younger == null) {
      last = older;
    } else {
      younger.older = older;
    }
    if (older != null) {
      older.younger = younger;
    } else {
      first = younger;
      if (younger != null && (!younger.signalled || queue.isFirst(younger.place))) {
        LockSupport.unpark(younger.place.thread());
      }
    }
  }
}

package io.shmlock.internal.condition;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Header;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one member that await one condition, oldest first. If the member has {@code n}
 * signals, they belong to the first {@code n} threads. Only the first watches the file, and it
 * unparks the next when it leaves.
 */
public final class WaitSet {
  /** One call of await. Tickets are equal only to themselves. */
  public static final class Ticket {
    private final Thread thread = Thread.currentThread();
    private final long alarm;

    private Ticket(long alarm) {
      this.alarm = alarm;
    }
  }

  private final SharedFile file;
  private final Recovery recovery;
  private final Signals signals;

  /** Guarded by this monitor, under which the count of signals only grows. */
  private final Set<Ticket> tickets = new LinkedHashSet<>();

  private volatile @Nullable Ticket first;

  public WaitSet(SharedFile file, Recovery recovery, Signals signals) {
    this.file = file;
    this.recovery = recovery;
    this.signals = signals;
  }

  /** Adds the calling thread, which holds the lock and is about to release it. */
  public synchronized Ticket enlist() {
    Ticket ticket = new Ticket(readAlarm());
    tickets.add(ticket);
    if (first == null) {
      first = ticket;
    }
    signals.enlist();
    return ticket;
  }

  /** Waits, without the lock, for a signal or the alarm. Returns false if it was given up first. */
  public boolean await(Ticket ticket, Wait wait) {
    wait.renewSpins();
    boolean watched = first == ticket;
    while (true) {
      boolean watching = first == ticket;
      if (watching && (signals.signalled() > 0 || readAlarm() != ticket.alarm)) {
        return true;
      }
      if (wait.shouldGiveUp()) {
        return isSignalled(ticket);
      }
      if (watching && !watched) {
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
  }

  /**
   * Removes the calling thread, which holds the lock again.
   *
   * @param woken what {@link #await} returned. A signal that came after it gave up is passed on.
   */
  public synchronized void delist(Ticket ticket, boolean woken) {
    boolean signalled = isSignalled(ticket);
    signals.delist(signalled);
    drop(ticket);
    if (signalled && !woken) {
      signal();
    }
  }

  /** Removes a thread that cannot get the lock back from a damaged file, so the next finds out. */
  public synchronized void drop(Ticket ticket) {
    tickets.remove(ticket);
    first = tickets.isEmpty() ? null : tickets.iterator().next();
    unparkFirst();
  }

  public void signal() {
    signals.signal();
    unparkFirstIfSignalled();
  }

  public void signalAll() {
    signals.signalAll();
    unparkFirstIfSignalled();
  }

  private synchronized boolean isSignalled(Ticket ticket) {
    int signalsLeft = signals.signalled();
    for (Ticket older : tickets) {
      if (signalsLeft <= 0 || older == ticket) {
        break;
      }
      signalsLeft--;
    }
    return signalsLeft > 0;
  }

  private void unparkFirstIfSignalled() {
    if (signals.signalled() > 0) {
      unparkFirst();
    }
  }

  private void unparkFirst() {
    Ticket ticket = first;
    if (ticket != null) {
      LockSupport.unpark(ticket.thread);
    }
  }

  private long readAlarm() {
    return file.words().get(Header.ALARM);
  }
}

package io.shmlock.internal.lifetime;

import io.shmlock.internal.copies.Directory;
import io.shmlock.internal.copies.Membership;
import io.shmlock.internal.copies.RendezvousThread;
import io.shmlock.internal.copies.Waiters;
import io.shmlock.internal.waiting.FutexRelay;
import io.shmlock.layout.os.ThisProcess;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The one daemon thread that goes round this JVM's open locks, and ends when there are none. It
 * finishes what failed calls have left, and only it can tell other processes that a holder without
 * a token has ended. Other copies of the library find this one through it.
 */
final class Janitor implements RendezvousThread.Party {
  private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** With more locks, rounds come less often, so that their cost stays about 1% of a core. */
  private static final int LOCKS_PER_PERIOD = 150;

  private static final int ROUNDS_PER_NOTICE = 2;

  private final Set<OpenLock> locks = ConcurrentHashMap.newKeySet();
  private final Directory directory = new Directory();

  /** Guarded by the monitor of {@link OpenLocks}. */
  private boolean rehearsed;

  /** The thread while it is needed. Guarded by this monitor. */
  private @Nullable RendezvousThread thread;

  /** When it returns, the lock and its peers know each other. */
  void adopt(OpenLock lock) {
    locks.add(lock);
    RendezvousThread running = runningThread();
    directory.add(lock.membership(), lock.parts().peers());
    running.exchange(List.of(lock.exported()));
    if (!rehearsed) {
      // This links what a round needs, while a server still lets the library load classes.
      lock.tend();
      lock.noteWhatHolderAwaits(listWaiters());
      rehearsed = true;
    }
  }

  void forget(OpenLock lock) {
    directory.remove(lock.membership());
    locks.remove(lock);
  }

  @Override
  public List<Map<String, Object>> exports() {
    List<Map<String, Object>> exports = new ArrayList<>();
    for (OpenLock lock : locks) {
      exports.add(lock.exported());
    }
    return exports;
  }

  @Override
  public void meet(Membership other) {
    if (!locks.isEmpty()) { // A lock that is opened later makes an exchange of its own.
      directory.meet(other);
    }
  }

  @Override
  public void run() {
    boolean needed = true;
    for (long round = 1; needed; round++) {
      try {
        if (round == 1) {
          ThisProcess.unpinThisThread();
        }
        Thread.interrupted();
        LockSupport.parkNanos(PERIOD_NANOS * (1 + locks.size() / LOCKS_PER_PERIOD));
        // After the last close it must need no new class: a server may have stopped its loader.
        if (!locks.isEmpty()) {
          goRound(null);
          if (round % ROUNDS_PER_NOTICE == 0) {
            goRound(listWaiters());
          }
        }
        needed = isNeeded();
      } catch (Throwable passing) {
        // Lack of memory, or a late report of a truncated file. The next round tries again.
      }
    }
  }

  private synchronized RendezvousThread runningThread() {
    RendezvousThread running = thread;
    if (running == null) {
      running = RendezvousThread.of("janitor", this);
      running.start();
      thread = running;
    }
    return running;
  }

  private synchronized boolean isNeeded() {
    if (locks.isEmpty()) {
      directory.clear();
      FutexRelay.retireIdle();
      thread = null;
    }
    return thread != null;
  }

  private Waiters listWaiters() {
    Waiters waiters = new Waiters();
    for (Membership other : directory.othersStillOpen()) {
      waiters.add(other);
    }
    for (OpenLock lock : locks) {
      waiters.add(lock.membership());
    }
    return waiters;
  }

  /** Tends each lock, or if it is given the waiters, notes which holders are among them. */
  private void goRound(@Nullable Waiters waiters) {
    for (OpenLock lock : locks) {
      try {
        if (waiters == null) {
          lock.tend();
        } else {
          lock.noteWhatHolderAwaits(waiters);
        }
      } catch (Throwable failed) {
        // Its users learn of damage by their own next call. The other locks still need their round.
      }
    }
  }
}

package io.shmlock.internal.jvm;

import io.shmlock.internal.copies.Beacon;
import io.shmlock.internal.copies.Membership;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one daemon thread that goes round this JVM's open locks, and ends when there are none. Only
 * it can tell other processes that a holder without a token has ended. It is also this copy's
 * {@link Beacon}.
 */
final class Janitor implements Runnable {
  private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final int ROUNDS_PER_NOTICE = 2;

  private final Collection<OpenLock> locks;
  private final OtherCopies otherCopies;

  /** The thread while it is needed. Guarded by this monitor. */
  private @Nullable Beacon thread;

  Janitor(Collection<OpenLock> locks) {
    this.locks = locks;
    this.otherCopies = new OtherCopies(locks);
  }

  /** Call it after adding a lock. When it returns, the lock and its twins know each other. */
  void adopt(OpenLock lock) {
    runningThread().exchange(List.of(lock.card));
    otherCopies.linkTwinsOf(lock.membership);
  }

  private synchronized Beacon runningThread() {
    Beacon running = thread;
    if (running == null) {
      running = new Beacon("janitor", this, this::cards, otherCopies::meet);
      running.start();
      thread = running;
    }
    return running;
  }

  private List<Map<String, Object>> cards() {
    return locks.stream().map(lock -> lock.card).toList();
  }

  @Override
  public void run() {
    boolean needed = true;
    for (long round = 1; needed; round++) {
      try {
        Thread.interrupted();
        LockSupport.parkNanos(PERIOD_NANOS);
        forEachLock(OpenLock::tend);
        if (round % ROUNDS_PER_NOTICE == 0) {
          noteBlockedHolders();
        }
        needed = isNeeded();
      } catch (VirtualMachineError passing) {
        // Lack of memory, or a late report of a truncated file. The next round tries again.
      }
    }
  }

  private synchronized boolean isNeeded() {
    if (locks.isEmpty()) {
      thread = null;
      otherCopies.forgetAll();
    }
    return thread != null;
  }

  private void noteBlockedHolders() {
    List<Membership> allInJvm = new ArrayList<>(otherCopies.stillOpen());
    locks.forEach(lock -> allInJvm.add(lock.membership));
    forEachLock(lock -> lock.noteWhatHolderAwaits(allInJvm));
  }

  private void forEachLock(Consumer<OpenLock> chore) {
    for (OpenLock lock : locks) {
      try {
        chore.accept(lock);
      } catch (RuntimeException | LinkageError | InternalError failed) {
        // Its users learn of damage by their own next call. The other locks still need their round.
      }
    }
  }
}

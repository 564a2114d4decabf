package io.shmlock.internal.jvm;

import io.shmlock.internal.copies.Membership;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** What this copy lets other copies and the agent do with one of its open locks. */
final class OwnMembership implements Membership {
  private final OpenLock lock;

  OwnMembership(OpenLock lock) {
    this.lock = lock;
  }

  @Override
  public Path path() {
    return lock.lockFile().path();
  }

  @Override
  public long device() {
    return lock.lockFile().key().device();
  }

  @Override
  public long inode() {
    return lock.lockFile().key().inode();
  }

  @Override
  public long fileId() {
    return lock.file.fileId();
  }

  @Override
  public boolean isOpen() {
    return lock.isMapped();
  }

  @Override
  public @Nullable Thread holder() {
    Seat seat = lock.turnstile.lastHolder;
    return seat != null && seat.observedState() > 0 ? seat.thread : null;
  }

  @Override
  public long holdNumber() {
    return lock.acquisitions();
  }

  @Override
  public long endlessWaitOf(Thread thread) {
    Seat seat = lock.seats.find(thread);
    // A wait that has got the lock is over, even if the thread has yet to say so.
    return seat == null || seat.observedState() > 0 ? Seat.NO_ENDLESS_WAIT : seat.endlessWait;
  }

  @Override
  public int addHolds(int delta) {
    Seat seat = lock.seats.find(Thread.currentThread());
    if (seat == null || seat.state <= 0) {
      return 0;
    }
    int holds = seat.state;
    if (holds + delta < 0) {
      throw new Error("Maximum lock count exceeded");
    }
    if (holds + delta > 0) {
      seat.state = holds + delta;
      return holds;
    }
    try {
      lock.turnstile.exit(seat);
    } finally {
      if (seat.state <= 0) {
        leave(seat);
      }
    }
    return holds;
  }

  @Override
  public void disown() {
    Seat seat = lock.seats.find(Thread.currentThread());
    if (seat != null) {
      leave(seat);
    }
  }

  @Override
  public void reportTimes(LongConsumer waits, LongConsumer holds) {
    lock.turnstile.stopwatch.reportTo(waits, holds);
  }

  @Override
  public void timeHolds(int count) {
    lock.turnstile.timeHolds(count);
  }

  private void leave(Seat seat) {
    seat.publishState(Seat.IDLE);
    lock.unmapIfDrained();
  }
}

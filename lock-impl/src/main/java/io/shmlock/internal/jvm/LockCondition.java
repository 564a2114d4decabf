package io.shmlock.internal.jvm;

import io.shmlock.internal.condition.WaitSet;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Wait;
import java.io.UncheckedIOException;
import java.util.Date;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;

/** A wait set with the manners of a Condition: await gives up the lock, and ends holding it. */
final class LockCondition implements Condition {
  private final Handle handle;
  private final WaitSet waitSet;

  LockCondition(Handle handle, WaitSet waitSet) {
    this.handle = handle;
    this.waitSet = waitSet;
  }

  @Override
  public void await() throws InterruptedException {
    sitOutInterruptibly(Wait.FOREVER);
  }

  @Override
  public void awaitUninterruptibly() {
    sitOut(Wait.FOREVER, false);
  }

  @Override
  public long awaitNanos(long nanosTimeout) throws InterruptedException {
    long start = System.nanoTime();
    sitOutInterruptibly(nanosTimeout);
    return Math.max(0, nanosTimeout) - (System.nanoTime() - start);
  }

  @Override
  public boolean await(long time, TimeUnit unit) throws InterruptedException {
    return sitOutInterruptibly(unit.toNanos(time));
  }

  @Override
  @SuppressWarnings("JavaUtilDate") // The interface has it.
  public boolean awaitUntil(Date deadline) throws InterruptedException {
    long now = System.currentTimeMillis();
    long millis = deadline.getTime() <= now ? 0 : deadline.getTime() - now;
    return sitOutInterruptibly(TimeUnit.MILLISECONDS.toNanos(millis));
  }

  @Override
  public void signal() {
    handle.holdingSeat();
    waitSet.signal();
  }

  @Override
  public void signalAll() {
    handle.holdingSeat();
    waitSet.signalAll();
  }

  private boolean sitOutInterruptibly(long timeoutNanos) throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    boolean woken = sitOut(timeoutNanos, true);
    if (!woken && Thread.interrupted()) {
      throw new InterruptedException();
    }
    return woken;
  }

  private boolean sitOut(long timeoutNanos, boolean interruptible) {
    try {
      return releaseWaitAndResume(timeoutNanos, interruptible);
    } catch (InternalError | UncheckedIOException e) {
      handle.blameTruncation(e);
      throw e;
    }
  }

  private boolean releaseWaitAndResume(long timeoutNanos, boolean interruptible) {
    Seat seat = handle.holdingSeat();
    handle.requireOpen();
    Pace pace = handle.paceOf(seat);
    int holds = seat.state;
    WaitSet.Ticket ticket = waitSet.enlist();
    Wait wait = handle.beginWait(seat, pace, timeoutNanos).interruptible(interruptible);
    boolean woken = false;
    boolean returning = false;
    try {
      handle.suspend(seat);
      woken = waitSet.await(ticket, wait);
      wait.rethrowFailure();
      if (!woken) {
        handle.requireOpen();
      }
      returning = true;
    } finally {
      wait.end();
      resume(seat, pace, holds, ticket, woken && returning);
    }
    boolean handled = false;
    try {
      handle.handleOwnerDeath();
      handled = true;
    } finally {
      if (woken && !handled && seat.state > 0) {
        // This call ends in an exception, so its signal belongs to another waiter.
        waitSet.signal();
      }
    }
    return woken;
  }

  private void resume(Seat seat, Pace pace, int holds, WaitSet.Ticket ticket, boolean woken) {
    try {
      handle.resume(seat, pace, holds);
    } finally {
      if (seat.state > 0) {
        waitSet.delist(ticket, woken);
      } else {
        waitSet.drop(ticket);
        handle.leaveUnlessHolding(seat);
      }
    }
  }
}

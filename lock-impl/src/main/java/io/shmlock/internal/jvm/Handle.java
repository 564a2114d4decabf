package io.shmlock.internal.jvm;

import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.locks.Condition;
import java.util.function.BooleanSupplier;

/** One opening of a lock: ownership by threads, reentrancy, and closing. */
public final class Handle {
  final Turnstile turnstile;

  private final OpenLock lock;
  private final Seats seats;
  private final Policy policy;
  private final Runnable onOwnerDeath;
  private final BooleanSupplier closedSignal = this::isClosed;

  /** Written under the lock's monitor. */
  private volatile boolean closed;

  /**
   * Joins the lock in a file, which it takes over.
   *
   * @param onOwnerDeath runs in each thread that acquires the lock while it is inconsistent
   */
  public Handle(LockFile file, String label, Policy policy, Runnable onOwnerDeath)
      throws IOException {
    this.lock = OpenLocks.attach(file, label);
    this.seats = lock.seats;
    this.turnstile = lock.turnstile;
    this.policy = policy;
    this.onOwnerDeath = onOwnerDeath;
  }

  /** Something read from the file while it cannot be unmapped. */
  @FunctionalInterface
  public interface Reading<T, E extends Exception> {
    T from(LockFile file) throws E;
  }

  /** The words for the {@link FastPath}. */
  public Words words() {
    return lock.file.words();
  }

  /** Returns false if the wait timed out, was interrupted (the flag stays set) or was aborted. */
  public boolean acquire(long timeoutNanos, boolean interruptible, BooleanSupplier abort) {
    Seat seat = seat();
    if (seat.state > 0) {
      return reenter(seat);
    }
    if (reenterTwin()) {
      return true;
    }
    arrive(seat);
    boolean acquired = false;
    try {
      acquired =
          turnstile.tryEnterInTurn(seat, policy, timeoutNanos)
              || acquireSlowly(seat, timeoutNanos, interruptible, abort);
      confirmCas(words());
      return acquired;
    } finally {
      if (!acquired) {
        withdraw(seat);
      }
    }
  }

  /** Takes the lock if no live thread holds it, whoever waits. */
  public boolean barge() {
    Seat seat = seat();
    if (seat.state > 0) {
      return reenter(seat);
    }
    if (reenterTwin()) {
      return true;
    }
    arrive(seat);
    boolean acquired = false;
    try {
      acquired = turnstile.tryEnterIdle(seat) || bargeSlowly(seat);
      confirmCas(words());
      return acquired;
    } finally {
      if (!acquired) {
        withdraw(seat);
      }
    }
  }

  public void release() {
    Seat seat = seats.find(Thread.currentThread());
    if (seat == null || seat.state <= 0) {
      if (lock.twins.addHolds(-1) == 0) {
        throw notHeld();
      }
      return;
    }
    if (seat.state > 1) {
      seat.state = seat.state - 1;
      return;
    }
    try {
      turnstile.exit(seat);
      confirmCas(words());
    } finally {
      leaveUnlessHolding(seat);
    }
  }

  public int holdCount() {
    int own = ownHolds();
    return own > 0 ? own : lock.twins.addHolds(0);
  }

  public boolean isLocked() {
    return holdCount() > 0 || read(file -> lock.hasLiveHolder());
  }

  public boolean isInconsistent() {
    return ownHolds() > 0 ? hasMark() : read(file -> hasMark());
  }

  public void markConsistent() {
    lock.gate.markConsistent(holdingSeat().identity);
  }

  public Condition localCondition() {
    requireOpen();
    return new LockCondition(this, lock.localCondition());
  }

  public Condition namedCondition(String name) {
    return new LockCondition(this, read(file -> lock.namedCondition(name)));
  }

  /** Reads from the file, or throws IllegalStateException if this handle is closed. */
  public <T, E extends Exception> T read(Reading<T, E> reading) throws E {
    synchronized (lock) {
      requireOpen();
      lock.lockFile().detachIfTruncated();
      return reading.from(lock.lockFile());
    }
  }

  /**
   * Throws if the file's truncation has caused a failure of the calling thread, which then holds
   * nothing. If it returns, the caller rethrows.
   */
  public void blameTruncation(Throwable failure) {
    try {
      lock.lockFile().blameTruncation(failure);
    } catch (UncheckedIOException truncated) {
      Seat seat = seats.find(Thread.currentThread());
      if (seat != null) {
        leave(seat);
      }
      throw truncated;
    }
  }

  public boolean isClosed() {
    return closed;
  }

  public void close() {
    synchronized (lock) {
      if (!closed) {
        closed = true;
        lock.release();
      }
    }
  }

  /** The seat of the calling thread, whose holds this copy of the library counts from now on. */
  Seat holdingSeat() {
    Seat seat = seats.find(Thread.currentThread());
    return seat != null && seat.state > 0 ? seat : takeOverFromTwin();
  }

  boolean mustAvoidFastPath(Seat seat) {
    return policy.isStrict() || (seat.state > 0 && turnstile.stopwatch.isTiming(seat));
  }

  void requireOpen() {
    if (closed) {
      throw closedException();
    }
  }

  Pace paceOf(Seat seat) {
    return seat.pace(policy);
  }

  /** Begins a wait that closing this handle ends. */
  Wait beginWait(Seat seat, Pace pace, long timeoutNanos) {
    return seat.wait.begin(pace, timeoutNanos).until(closedSignal);
  }

  /** Releases all of a seat's holds for a condition. The seat stays busy, so the file is mapped. */
  void suspend(Seat seat) {
    turnstile.exit(seat);
  }

  /** Takes the holds back. It runs no user code, and only a damaged file keeps it from that. */
  void resume(Seat seat, Pace pace, int holds) {
    if (seat.state > 0) {
      // The stack overflowed before the lock was released.
      return;
    }
    if ((policy.isStrict() && turnstile.hasQueue()) || !turnstile.tryEnterIdle(seat)) {
      seat.wait.begin(
          pace.idle() == null ? pace : policy.sleepingPaceOf(seat.thread), Wait.FOREVER);
      try {
        turnstile.enter(seat);
      } finally {
        seat.wait.end();
      }
    }
    seat.state = holds;
  }

  /** Compiled code skips a CAS on a page that the file has lost, and may report success. */
  void confirmCas(Words words) {
    if (!Header.hasMagic(words)) {
      lock.lockFile().requireNoFault();
    }
  }

  /** Ends a fast acquisition, or undoes it so that the slow path can time the hold or give way. */
  boolean recordHoldOrRetreat(Seat seat) {
    if (!turnstile.stopwatch.hasRation() && !turnstile.looksAndFindsQueue(seat)) {
      turnstile.recordHold(seat);
      return true;
    }
    try {
      turnstile.retreat(seat);
    } finally {
      leaveUnlessHolding(seat);
    }
    return false;
  }

  /** Makes the calling thread's seat idle. The last thread out of a closed lock unmaps it. */
  void leave(Seat seat) {
    seat.publishState(Seat.IDLE);
    if (closed) {
      lock.unmapIfDrained();
    }
  }

  void leaveUnlessHolding(Seat seat) {
    if (seat.state == Seat.WAITING) {
      leave(seat);
    }
  }

  void handleOwnerDeath() {
    if (hasMark()) {
      onOwnerDeath.run();
    }
  }

  Seat seat() {
    Seat seat = seats.find(Thread.currentThread());
    return seat != null ? seat : read(file -> lock.seatCurrentThread());
  }

  private int ownHolds() {
    Seat seat = seats.find(Thread.currentThread());
    return seat == null ? 0 : Math.max(0, seat.state);
  }

  /** Moves the thread's holds here without ever freeing the gate. */
  private Seat takeOverFromTwin() {
    int holds = lock.twins.addHolds(0);
    if (holds == 0) {
      throw notHeld();
    }
    Seat seat = seat();
    arrive(seat);
    try {
      lock.gate.rename(seat.identity);
      seat.state = holds;
      lock.twins.disown();
      turnstile.recordHold(seat);
    } finally {
      leaveUnlessHolding(seat);
    }
    return seat;
  }

  /** Undoes a handler's move of the hold to another copy of the library, or else frees the lock. */
  private void takeBackFromTwin() {
    try {
      takeOverFromTwin();
    } catch (IllegalStateException closedMeanwhile) {
      while (lock.twins.addHolds(0) > 0) {
        lock.twins.addHolds(-1);
      }
      throw closedMeanwhile;
    }
  }

  /** From here until the seat is idle again, the file stays mapped. */
  private void arrive(Seat seat) {
    if (seat.wait.isInUserCode()) {
      throw new IllegalStateException(
          lock.file.name() + ": an abort signal or idle strategy must not take the lock");
    }
    seat.publishState(Seat.WAITING);
    if (closed) {
      leave(seat);
      throw closedException();
    }
  }

  private boolean reenter(Seat seat) {
    requireOpen();
    if (seat.state == Integer.MAX_VALUE) {
      throw new Error("Maximum lock count exceeded");
    }
    seat.state = seat.state + 1;
    return true;
  }

  private boolean reenterTwin() {
    return !closed && lock.twins.addHolds(1) > 0;
  }

  private boolean acquireSlowly(
      Seat seat, long timeoutNanos, boolean interruptible, BooleanSupplier abort) {
    Wait wait =
        beginWait(seat, paceOf(seat), timeoutNanos).interruptible(interruptible).unless(abort);
    boolean entered;
    try {
      if (timeoutNanos != Wait.FOREVER) {
        // A short wait cannot count on the janitor's next round.
        lock.evictEndedHolder();
      }
      entered = turnstile.enter(seat);
    } finally {
      wait.end();
    }
    wait.rethrowFailure();
    if (entered) {
      return keepOrThrow(seat);
    }
    requireOpen();
    return false;
  }

  private boolean bargeSlowly(Seat seat) {
    lock.evictEndedHolder();
    return turnstile.barge(seat) && keepOrThrow(seat);
  }

  private boolean keepOrThrow(Seat seat) {
    requireOpen();
    try {
      handleOwnerDeath();
    } finally {
      if (seat.state <= 0 && lock.twins.addHolds(0) > 0) {
        takeBackFromTwin();
      }
    }
    if (seat.state != 1) {
      throw new IllegalStateException(
          lock.file.name() + ": the owner-death handler must leave the hold count as it was");
    }
    return true;
  }

  /** Ends a call that gave up or threw, which must leave the lock free even if it had taken it. */
  private void withdraw(Seat seat) {
    try {
      if (seat.state > 0) {
        turnstile.exit(seat);
      }
    } finally {
      leaveUnlessHolding(seat);
    }
  }

  private boolean hasMark() {
    return GateWord.has(lock.gate.read(), GateWord.INCONSISTENT);
  }

  private IllegalStateException closedException() {
    return new IllegalStateException(lock.file.name() + ": this handle to the lock is closed");
  }

  private IllegalMonitorStateException notHeld() {
    return new IllegalMonitorStateException(
        lock.file.name()
            + ": thread \""
            + Thread.currentThread().getName()
            + "\" does not hold the lock");
  }
}

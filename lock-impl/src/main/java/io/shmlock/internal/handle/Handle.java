package io.shmlock.internal.handle;

import io.shmlock.internal.condition.WaitSet;
import io.shmlock.internal.copies.Peers;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.lifetime.OpenLock;
import io.shmlock.internal.ownership.Owners;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.ownership.Passage;
import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.internal.waiting.Policy;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.file.LockFile;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One opening of a lock. It leads each call to the calling thread's {@link Ownership}, or to the
 * copy of the library that counts that thread's holds. If a call that takes or frees the lock
 * throws, its caller must call {@link #recoverFrom}.
 */
public final class Handle {
  private final CloseFlag closed;
  private final Policy policy;
  private final Runnable deathHandler;
  private final Runnable checkedDeathHandler;
  private final boolean readersRepair;
  private final OpenLock lock;

  /**
   * Makes the handle that a lock has been told of.
   *
   * @param deathHandler runs in each thread that acquires the lock while it is inconsistent
   * @param readersRepair whether the handler is worth a reader's turn as a writer
   */
  public Handle(
      OpenLock lock,
      Policy policy,
      CloseFlag closed,
      Runnable deathHandler,
      boolean readersRepair) {
    this.readersRepair = readersRepair;
    this.policy = policy;
    this.closed = closed;
    this.deathHandler = deathHandler;
    this.checkedDeathHandler =
        new Runnable() {
          @Override
          public void run() {
            handleDeathAtFirstHold();
          }
        };
    this.lock = lock;
  }

  /** Something read from the file while it cannot be unmapped. */
  @FunctionalInterface
  public interface Reading<T, E extends Exception> {
    T from(LockFile file) throws E;
  }

  public OpenLock lock() {
    return lock;
  }

  public CloseFlag closed() {
    return closed;
  }

  public Policy policy() {
    return policy;
  }

  /** The calling thread's record. */
  public @Nullable Ownership find() {
    return lock.owners().find(Thread.currentThread());
  }

  /** Returns false if the wait timed out, was interrupted (the flag stays set) or was aborted. */
  public boolean acquire(long timeoutNanos, boolean interruptible, BooleanSupplier abort) {
    Ownership own = ownOrNew();
    if (reenter(own)) {
      return true;
    }
    if (readHoldCount() > 0) {
      if (timeoutNanos <= 0) {
        return false;
      }
      throw whileReading("wait for the write lock");
    }
    own.passage().planEntry(policy, closed, timeoutNanos, interruptible, abort);
    return enter(own);
  }

  /** Takes the lock if no live thread holds it, whoever waits. */
  public boolean barge() {
    Ownership own = ownOrNew();
    if (reenter(own)) {
      return true;
    }
    if (readHoldCount() > 0) {
      return false;
    }
    own.passage().planBarge(closed);
    return enter(own);
  }

  /** As {@link #acquire}, for the read side. */
  public boolean acquireRead(long timeoutNanos, boolean interruptible, BooleanSupplier abort) {
    Ownership own = ownOrNew();
    if (reenterRead(own)) {
      return true;
    }
    own.passage().planEntry(policy, closed, timeoutNanos, interruptible, abort);
    return enterAsReader(own);
  }

  /** Takes a read hold unless a live writer is inside, or is waiting for the readers to leave. */
  public boolean bargeRead() {
    Ownership own = ownOrNew();
    if (reenterRead(own)) {
      return true;
    }
    own.passage().planBarge(closed);
    return enterAsReader(own);
  }

  public void releaseRead() {
    Ownership own = lock.owners().findSettled();
    if (own != null && own.readHolds() > 0) {
      own.addReadHold(-1);
    } else if (!peers().addReadHolds(-1)) {
      throw new IllegalMonitorStateException(caller() + " does not hold the read lock");
    }
    if (lock.isClosing()) {
      lock.releaseClosedHandles();
    }
  }

  public int readHoldCount() {
    Ownership own = lock.owners().findSettled();
    return (own == null ? 0 : own.readHolds()) + peers().readHolds();
  }

  public void release() {
    Ownership own = lock.owners().findSettled();
    if (own != null && own.holds() > 0) {
      own.addHolds(-1);
    } else if (peers().addHolds(-1) == 0) {
      throw notHeld();
    }
    if (lock.isClosing()) {
      lock.releaseClosedHandles();
    }
  }

  public int holdCount() {
    int own = ownHolds();
    return own > 0 ? own : peers().addHolds(0);
  }

  public boolean isInconsistent() {
    synchronized (guard()) {
      requireMapped();
      return gate().isInconsistent();
    }
  }

  public void markConsistent() {
    requireHeld();
    synchronized (guard()) {
      requireMapped();
      gate().markConsistent();
    }
  }

  public boolean isLocked() {
    if (holdCount() > 0) {
      return true;
    }
    synchronized (lock) {
      requireReadable();
      lock.owners().evictEndedHolder();
      long seen = gate().read();
      return GateWord.isHeld(seen)
          && gate().isAdmitted(seen)
          && !lock.parts().recovery().isProvenDead(seen);
    }
  }

  public boolean hasQueued(Thread thread) {
    synchronized (lock) {
      requireReadable();
      lock.transferSignalled();
    }
    Ownership record = lock.owners().find(thread);
    return (record != null && record.passage().place().isQueued()) || peers().hasQueued(thread);
  }

  public boolean isStrict() {
    return policy.isStrict();
  }

  /** The condition of a name, or a new one for this JVM alone. */
  public LockCondition condition(@Nullable String name) {
    synchronized (lock) {
      requireReadable();
      WaitSet waitSet = name == null ? lock.localCondition() : lock.namedCondition(name);
      return new LockCondition(this, lock, waitSet);
    }
  }

  /** Tells whether a condition is of this lock, through whichever handle. */
  public boolean owns(LockCondition condition) {
    return condition.isOf(lock);
  }

  /** Reads from the file, or throws IllegalStateException if this handle is closed. */
  public <T, E extends Exception> T read(Reading<T, E> reading) throws E {
    synchronized (lock) {
      requireReadable();
      lock.owners().dropEndedReaders(false);
      return reading.from(lock.lockFile());
    }
  }

  public void close() {
    closed.set();
    lock.owners().settle();
    lock.releaseClosedHandles();
  }

  /**
   * Gives up the calling thread's holds, awaits a signal, and takes them back. Returns whether it
   * was woken.
   */
  boolean await(WaitSet waitSet, int holds, long timeoutNanos, boolean interruptible) {
    Ownership own = ownOrNew();
    own.passage().planEntry(policy, closed, timeoutNanos, interruptible, Wait.NEVER);
    own.passage().planAwait(waitSet, holds, own.holds() == 0);
    own.run(null);
    own.passage().rethrowFailure();
    boolean woken = own.passage().wasWoken();
    if (own.holds() > 0 && !own.holdsUnmarked() && isInconsistent()) {
      runDeathHandler();
    }
    return woken;
  }

  /** Returns the calling thread's holds, of which it must have some. */
  int requireHeld() {
    int holds = holdCount();
    if (holds == 0) {
      throw notHeld();
    }
    return holds;
  }

  /** Nobody else could take the write lock to signal. */
  void refuseAwaitWhileReading() {
    if (readHoldCount() > 0) {
      throw whileReading("await a condition");
    }
  }

  /**
   * The monitor for {@link #requireMapped}. A holder's own record keeps the file mapped, even past
   * a close, so it need not wait for the lock's monitor behind a snapshot.
   */
  Object guard() {
    Ownership own = lock.owners().findSettled();
    return own != null && own.isInside() ? own : lock;
  }

  /** Under the monitor of {@link #guard}. */
  void requireMapped() {
    if (guard() == lock) {
      requireReadable();
    }
  }

  /**
   * Follows every call that throws. It resolves the thread's record at once if it can, and else the
   * thread's next call or the janitor does. If it returns, the caller rethrows.
   */
  public void recoverFrom(Throwable thrown) {
    try {
      if (thrown instanceof InternalError || thrown instanceof UncheckedIOException) {
        lock.lockFile().blameTruncation(thrown);
      }
    } finally {
      try {
        lock.owners().settle();
        if (lock.isClosing()) {
          lock.releaseClosedHandles();
        }
      } catch (Throwable again) {
        // The first failure says more.
      }
    }
  }

  /** The calling thread's record, which is made if it has none. */
  public Ownership ownOrNew() {
    Ownership own = find();
    if (own != null) {
      return own;
    }
    // Not the lock's monitor, which a snapshot keeps for long. A closer needs this one too.
    Owners owners = lock.owners();
    synchronized (owners) {
      requireOpen();
      return owners.register();
    }
  }

  private int ownHolds() {
    Ownership own = lock.owners().findSettled();
    return own == null ? 0 : own.holds();
  }

  private boolean reenter(Ownership own) {
    own.refuseCallback();
    requireOpen();
    if (ownHolds() > 0) {
      own.addHolds(1);
      return true;
    }
    return peers().addHolds(1) > 0;
  }

  /** A thread that is inside must not look at the gate, where a writer may be waiting for it. */
  private boolean reenterRead(Ownership own) {
    own.refuseCallback();
    requireOpen();
    if (ownHolds() > 0 || own.readHolds() > 0) {
      own.addReadHold(1);
      return true;
    }
    return peers().addReadHolds(1);
  }

  private boolean enter(Ownership own) {
    return own.run(checkedDeathHandler) > 0 || explainFailure(own);
  }

  private boolean enterAsReader(Ownership own) {
    return own.runAsReader(readersRepair ? checkedDeathHandler : null)
        || downgradeAtPeer()
        || explainFailure(own);
  }

  /** An owner-death handler that awaits through another copy leaves the write hold there. */
  private boolean downgradeAtPeer() {
    if (peers().addHolds(0) == 0) {
      return false;
    }
    try {
      return peers().addReadHolds(1);
    } finally {
      peers().addHolds(-1);
    }
  }

  private boolean explainFailure(Ownership own) {
    own.passage().rethrowFailure();
    requireOpen();
    return false;
  }

  /** An await through another copy leaves the hold with that copy, so a failure frees it there. */
  private void handleDeathAtFirstHold() {
    try {
      runDeathHandler();
      if (holdCount() != 1) {
        throw new IllegalStateException(
            name() + ": the owner-death handler must leave the hold count as it was");
      }
    } catch (Throwable thrown) {
      peers().addHolds(-peers().addHolds(0));
      throw thrown;
    }
  }

  /**
   * A handler that awaits takes the marked lock again. It runs within itself only if the alarm has
   * moved, as it does at each death. The calling thread holds the lock.
   */
  private void runDeathHandler() {
    Passage passage = Objects.requireNonNull(find()).passage();
    boolean nested = passage.inDeathHandler;
    long alarm = lock.parts().recovery().alarm();
    if (!nested || alarm != passage.alarmOfHandler) {
      passage.inDeathHandler = true;
      passage.alarmOfHandler = alarm;
      try {
        deathHandler.run();
      } finally {
        passage.inDeathHandler = nested;
      }
    }
  }

  private void requireReadable() {
    requireOpen();
    lock.lockFile().detachIfTruncated();
  }

  public void requireOpen() {
    if (closed.isSet()) {
      throw new IllegalStateException(name() + ": this handle to the lock is closed");
    }
  }

  private IllegalMonitorStateException notHeld() {
    Thread holder = lock.holder();
    return new IllegalMonitorStateException(
        caller()
            + " does not hold the lock"
            + (closed.isSet() ? " through this handle, which is closed" : "")
            + (holder == null
                ? ""
                : "; thread \"" + holder.getName() + "\" does, and only it can unlock"));
  }

  private IllegalMonitorStateException whileReading(String action) {
    return new IllegalMonitorStateException(
        caller()
            + " cannot "
            + action
            + " while it holds the read lock, since no writer gets in until that is released."
            + " Release the read lock first.");
  }

  private String caller() {
    return name() + ": thread \"" + Thread.currentThread().getName() + "\"";
  }

  private String name() {
    return lock.parts().file().name();
  }

  private Gate gate() {
    return lock.parts().gate();
  }

  private Peers peers() {
    return lock.parts().peers();
  }
}

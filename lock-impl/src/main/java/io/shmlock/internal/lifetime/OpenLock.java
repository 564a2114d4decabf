package io.shmlock.internal.lifetime;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.condition.ConditionNames;
import io.shmlock.internal.condition.LocalSignals;
import io.shmlock.internal.condition.SharedSignals;
import io.shmlock.internal.condition.Signals;
import io.shmlock.internal.condition.WaitSet;
import io.shmlock.internal.copies.ExportedMembership;
import io.shmlock.internal.copies.Membership;
import io.shmlock.internal.copies.Waiters;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.keys.Keys;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.membership.Roster;
import io.shmlock.internal.ownership.MemberParts;
import io.shmlock.internal.ownership.Owners;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.queue.BackgroundPatrol;
import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.layout.BlockRecord;
import io.shmlock.layout.ConditionRecord;
import io.shmlock.layout.Kind;
import io.shmlock.layout.file.LockFile;
import io.shmlock.layout.os.ThisProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * This JVM's membership of one lock, which all of its handles to the file share.
 *
 * <p>The file may be touched by a thread whose record is not idle, under this monitor while it is
 * mapped, or under that of {@link Owners} while a handle is open. It is unmapped, under this
 * monitor, once no handle is open and every record is idle. So closing never lets anyone in past a
 * holder, and never pulls memory from under a thread.
 */
public final class OpenLock {
  private final LockFile lockFile;
  private final Roster roster;
  private final Member member;
  private final MemberParts parts;
  private final Owners owners;
  private final @Nullable Keys keys;
  private final BackgroundPatrol patrol;
  private final Membership membership;
  private final Map<String, Object> exported;
  private final BlockNotice gateNotice;
  private final BlockNotice readerNotice;
  private final @Nullable WaitSet[] namedConditions = new WaitSet[ConditionRecord.COUNT];

  private final AtomicInteger localSleepers = new AtomicInteger();

  /** A handle that has been collected counts as closed, or it would pin its class loader. */
  private final List<CloseFlag.Watch> handles = new ArrayList<>();

  private final Aliases aliases = new Aliases();

  private volatile boolean mapped = true;
  private volatile boolean closing;
  private boolean left;
  private long alarmTold;

  /**
   * Joins the lock, with no handle yet. If this throws, closing the file gives up the slot, as a
   * death does: on a full stack nothing could be written to its record.
   */
  OpenLock(LockFile lockFile, String label) throws IOException {
    SharedFile file =
        new SharedFile(
            lockFile.path().toString(),
            lockFile.fileId(),
            lockFile.layout(),
            lockFile.words(),
            lockFile.host());
    Gate gate = new Gate(file);
    Recovery recovery = new Recovery(file, gate);
    this.lockFile = lockFile;
    this.roster = new Roster(file, recovery);
    this.member = join(gate, roster, label);
    lockFile.fendOffCleaners();
    this.parts = MemberParts.of(file, member.slot(), gate, recovery);
    this.owners = new Owners(parts, member, new FaultCheck(lockFile));
    this.keys = file.layout().kind() == Kind.KEYS ? new Keys(parts, owners, member) : null;
    this.patrol = new BackgroundPatrol(file, gate, recovery, Tuning.SHARED_CORES);
    this.membership = new OwnMembership(this);
    this.exported = ExportedMembership.of(membership);
    this.gateNotice = new BlockNotice(parts, owners, BlockRecord.OF_GATE);
    this.readerNotice = new BlockNotice(parts, owners, BlockRecord.OF_READER);
  }

  private record FaultCheck(LockFile file) implements Runnable {
    @Override
    public void run() {
      file.requireNoFault();
    }
  }

  public LockFile lockFile() {
    return lockFile;
  }

  public MemberParts parts() {
    return parts;
  }

  /** Null unless the file is a table. */
  public @Nullable Keys keys() {
    return keys;
  }

  public Owners owners() {
    return owners;
  }

  /** Tells whether no handle was open at the last count, so the last thread out must unmap. */
  public boolean isClosing() {
    return closing;
  }

  public boolean isMapped() {
    return mapped;
  }

  /** The thread that holds the lock through this copy of the library. */
  public synchronized @Nullable Thread holder() {
    Ownership holder = mapped ? owners.holder() : null;
    return holder == null ? null : holder.thread();
  }

  /** Under this monitor, while mapped. */
  public WaitSet namedCondition(String name) {
    int index = ConditionNames.indexOf(parts.file(), name);
    WaitSet known = namedConditions[index];
    if (known == null) {
      known = waitSet(new SharedSignals(parts.file(), parts.recovery(), member.slot(), index));
      namedConditions[index] = known;
    }
    return known;
  }

  public WaitSet localCondition() {
    return waitSet(new LocalSignals(localSleepers));
  }

  /** Queues the threads that another process has signalled. Under this monitor, while mapped. */
  public void transferSignalled() {
    for (WaitSet waitSet : namedConditions) {
      if (waitSet != null) {
        waitSet.transferSignalled();
      }
    }
  }

  /**
   * Counts out the handles that are closed, and unmaps the file after the last. If this throws, the
   * next call or the janitor goes on.
   *
   * <p>A thread writes its record's state and then reads a flag, with no fence between: the bar in
   * its record on the lock's fast paths, and else the handle's closed flag. The last closer writes
   * both, fences <em>every</em> thread, and reads the states. So either the closer sees the thread,
   * or the thread sees the flag.
   */
  public synchronized void releaseClosedHandles() {
    for (int i = handles.size() - 1; i >= 0; i--) {
      if (handles.get(i).isSetOrGone()) {
        if (handles.size() == 1) {
          owners.bar();
        }
        if (owners.hasOtherThreads()) {
          ThisProcess.fenceAllThreads();
          owners.unparkWaiters();
        }
        handles.remove(i);
      }
    }
    closing = handles.isEmpty();
    if (!closing) {
      aliases.closeUnused();
    } else if (owners.shutIfIdle()) {
      unmap();
    }
  }

  Membership membership() {
    return membership;
  }

  Map<String, Object> exported() {
    return exported;
  }

  /** Opens one more handle. Returns false if it is too late for that. */
  synchronized boolean retain(CloseFlag handle) {
    if (owners.isShut()) {
      return false;
    }
    handles.add(handle.watch());
    owners.unbar();
    return true;
  }

  /** Takes over the opening of a further handle, and closes it unless it guards a new name. */
  synchronized void adopt(CloseFlag handle, LockFile opening) {
    if (lockFile.guardsAllNamesOf(opening) || !aliases.add(handle.watch(), opening)) {
      opening.close();
    }
  }

  /** The janitor's round. */
  synchronized void tend() {
    try {
      if (mapped) {
        lockFile.fendOffCleaners();
        aliases.fendOffCleaners();
        lockFile.detachIfTruncated();
        if (localSleepers.get() > 0 && hasNewsForSleepers()) {
          owners.unparkWaiters();
        }
        owners.tend();
        patrol.look();
      }
    } finally {
      releaseClosedHandles();
    }
  }

  /** Part of every second round of the janitor. */
  synchronized void noteWhatHolderAwaits(Waiters waiters) {
    if (mapped) {
      parts.file().requireIntact();
      gateNotice.update(waiters);
      readerNotice.update(waiters);
    }
  }

  /** Looks for a death or damage, since in a crowd the waiters of local conditions seldom do. */
  private boolean hasNewsForSleepers() {
    try {
      parts.recovery().evictDeadHolder();
      long told = alarmTold;
      alarmTold = parts.recovery().alarm();
      return alarmTold != told;
    } catch (UncheckedIOException | InternalError damaged) {
      return true;
    }
  }

  private WaitSet waitSet(Signals signals) {
    return new WaitSet(parts.file(), parts.recovery(), parts.queue(), signals);
  }

  private void unmap() {
    mapped = false;
    try {
      if (!left) {
        lockFile.detachIfTruncated();
        parts.file().requireIntact();
        owners.leave();
        roster.leave(member);
      }
    } catch (UncheckedIOException | InternalError damaged) {
      // A damaged file gets no more writes. Closing it gives up the slot and the tokens anyway.
    }
    left = true;
    aliases.closeUnused();
    lockFile.close();
    OpenLocks.forget(this);
  }

  private static Member join(Gate gate, Roster roster, String label) throws IOException {
    try {
      gate.read();
      return roster.join(
          new Roster.Tenant(
              ThisProcess.pid(),
              ThisProcess.pidNamespace(),
              ThisProcess.startTicks(),
              System.currentTimeMillis(),
              label));
    } catch (UncheckedIOException damaged) {
      throw damaged.getCause();
    }
  }
}

package io.shmlock.internal.fairness;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.tree.Root;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Words;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Bounds overtaking for a member's threads that have no patience. The tree alone does not: while a
 * waiter that has won a node is waking up, a running thread can pass the root any number of times.
 *
 * <p>So a newcomer queues if anybody is queued, and a member that has passed a wait once steps
 * aside, at the root, until that wait is over. A wait that it has passed began before its next, so
 * no two defer to each other. A waiter that leaves the lock idle for the stall limit has stopped,
 * and counts no longer.
 */
public final class StrictTurns {
  public static final int NOBODY = -1;

  private static final long SHORTEST_NAP_NANOS = TimeUnit.MICROSECONDS.toNanos(20);
  private static final long LONGEST_NAP_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  /** The wait of another member's first thread. Guarded by the outer monitor. */
  private static final class Rival {
    long since;
    boolean passed;
    boolean excused;
    long idleNanos;
    long lastLook;
  }

  private final SharedFile file;
  private final Words words;
  private final Gate gate;
  private final Recovery recovery;
  private final Root root;
  private final int member;
  private final @Nullable Rival[] rivals;

  /** How many passed waits were left at the head's last look. Guarded by this monitor. */
  private int passedWaits;

  public StrictTurns(SharedFile file, Gate gate, Recovery recovery, int member) {
    this.file = file;
    this.words = file.words();
    this.gate = gate;
    this.recovery = recovery;
    this.root = new Root(file);
    this.member = member;
    this.rivals = new Rival[file.layout().capacity()];
  }

  /** Tells a newcomer whether another member is queued. */
  public boolean isAnyQueued() {
    return root.isOwned() || findRival(false) != NOBODY;
  }

  /** Tells the head which member it must step aside for, or {@link #NOBODY}. */
  public int memberOwedATurn() {
    noteProgress();
    return findRival(true);
  }

  /** Notes that the head has taken the gate past all who are queued. */
  public void passAll() {
    for (int slot = nextQueued(0); slot != NOBODY; slot = nextQueued(slot + 1)) {
      synchronized (this) {
        rivalAt(slot).passed = true;
      }
    }
  }

  /** Gives a member a moment to reach the root, and a longer one each time. */
  public void stepAside(int slot, Wait wait) {
    long nanos;
    synchronized (this) {
      nanos = Math.min(SHORTEST_NAP_NANOS + rivalAt(slot).idleNanos / 2, LONGEST_NAP_NANOS);
    }
    long end = wait.elapsed() + nanos;
    wait.renewSpins();
    while (!wait.shouldGiveUp() && wait.elapsed() < end && isQueued(slot) && !root.isOwned()) {
      if (!wait.spin()) {
        wait.park(end - wait.elapsed());
      }
    }
  }

  /**
   * While passed waits keep ending, the time goes on their turns, and the rest have not stopped. A
   * wait that ends late is no such sign: its member may just have excused the same waiter, and each
   * member in turn would then sit out a stall of its own.
   */
  private synchronized void noteProgress() {
    int left = 0;
    for (int slot = nextQueued(0); slot != NOBODY; slot = nextQueued(slot + 1)) {
      left += rivalAt(slot).passed ? 1 : 0;
    }
    if (left < passedWaits) {
      Tuning tuning = Tuning.SHARED_CORES;
      for (int slot = nextQueued(0); slot != NOBODY; slot = nextQueued(slot + 1)) {
        Rival rival = rivalAt(slot);
        if (rival.idleNanos < tuning.stallNanos() - tuning.sliceNanos()) {
          rival.idleNanos = 0;
        }
      }
    }
    passedWaits = left;
  }

  private int findRival(boolean onlyPassed) {
    for (int slot = nextQueued(0); slot != NOBODY; slot = nextQueued(slot + 1)) {
      if (defersTo(slot, onlyPassed)) {
        return slot;
      }
    }
    return NOBODY;
  }

  /** The caller has found no other head, so the time since the last call was the rival's to use. */
  private synchronized boolean defersTo(int slot, boolean onlyPassed) {
    Rival rival = rivalAt(slot);
    if (rival.excused || (onlyPassed && !rival.passed)) {
      return false;
    }
    long now = file.host().nanoTime();
    Tuning tuning = Tuning.SHARED_CORES;
    if (onlyPassed || !GateWord.isHeld(gate.read())) {
      rival.idleNanos += Math.min(now - rival.lastLook, tuning.sliceNanos());
      rival.excused = rival.idleNanos >= tuning.stallNanos() || !recovery.hasLiveTenant(slot);
    }
    rival.lastLook = now;
    return !rival.excused;
  }

  private Rival rivalAt(int slot) {
    long since = words.get(MemberRecord.waitingSince(slot));
    long now = file.host().nanoTime();
    Rival rival = rivals[slot];
    if (rival == null) {
      rival = new Rival();
      rival.since = ~since;
      rivals[slot] = rival;
    }
    if (rival.since != since) {
      rival.since = since;
      rival.passed = false;
      rival.excused = false;
      rival.idleNanos = 0;
      rival.lastLook = now;
    }
    return rival;
  }

  private int nextQueued(int from) {
    int slots = Header.slotsUsed(words, file.layout());
    for (int slot = from; slot < slots; slot++) {
      if (slot != member && isQueued(slot)) {
        return slot;
      }
    }
    return NOBODY;
  }

  private boolean isQueued(int slot) {
    return words.get(MemberRecord.waitingThreads(slot)) != 0;
  }
}

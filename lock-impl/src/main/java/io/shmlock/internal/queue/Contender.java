package io.shmlock.internal.queue;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.fairness.StrictTurns;
import io.shmlock.internal.gate.Claim;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.tree.PassageLost;
import io.shmlock.internal.tree.Patrol;
import io.shmlock.internal.tree.Root;
import io.shmlock.internal.tree.Tree;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Words;

/**
 * A member's ways to the gate when barging has failed. A waiting call tries {@link #queue}, and
 * then {@link #lastChance}. Each returns true if the caller's claim has succeeded.
 */
public final class Contender {
  private final Words words;
  private final Gate gate;
  private final Recovery recovery;
  private final Tree tree;
  private final Root root;
  private final Head head;
  private final StrictTurns strictTurns;
  private final int member;
  private final int queuedIn;

  public Contender(SharedFile file, Gate gate, Recovery recovery, int member, Patrol patrol) {
    this.words = file.words();
    this.gate = gate;
    this.recovery = recovery;
    this.tree = new Tree(file, member, patrol);
    this.root = new Root(file);
    this.head = new Head(file, gate, tree, recovery);
    this.strictTurns = new StrictTurns(file, gate, recovery, member);
    this.member = member;
    this.queuedIn = MemberRecord.queuedIn(member);
  }

  /** Tells whether another member is queued, whom a keeper of strict turns must not overtake. */
  public boolean hasRivals() {
    return strictTurns.isAnyQueued();
  }

  /** Tells whether the queue has a head. */
  public boolean hasHead() {
    return root.isOwned();
  }

  /** Takes the gate if it is free or its holder dead, whoever waits. It never waits itself. */
  public boolean barge(Claim claim) {
    while (true) {
      long seen = gate.read();
      if (claim.tryTake(seen)) {
        return true;
      }
      if (recovery.isProvenDead(seen)) {
        recovery.evict(GateWord.identity(seen));
      } else if (GateWord.isHeld(seen)) {
        return false;
      }
    }
  }

  /**
   * Climbs the tree, takes the gate as its head and releases the tree. One thread calls at a time,
   * and if the call throws, {@link #abandon} must come before the next.
   *
   * @param leaveFirst whether to climb only once, and leave a free gate to be taken afterwards.
   *     Leaving wakes the next waiter, which may pre-empt the caller. If that held the gate, every
   *     running thread would end up in the queue, and the queue would never drain.
   */
  public boolean queue(Claim claim, Wait wait, boolean leaveFirst) {
    boolean taken = false;
    for (boolean again = true; again && !wait.shouldGiveUp(); again = !taken && !leaveFirst) {
      long epoch = words.get(Header.EPOCH);
      int owed = StrictTurns.NOBODY;
      words.set(queuedIn, MemberRecord.queuedMark(epoch));
      try {
        if (tree.lock(epoch, wait)) {
          tree.pulseRoot();
          owed = wait.pace().isStrict() ? strictTurns.memberOwedATurn() : StrictTurns.NOBODY;
          taken = owed == StrictTurns.NOBODY && head.takeGate(claim, epoch, wait, leaveFirst);
          tree.release();
        }
      } catch (PassageLost lost) {
        if (lost.isDamage()) {
          recovery.renew(epoch, "the tree was damaged");
        }
      }
      words.setRelease(queuedIn, MemberRecord.NOT_QUEUED);
      if (owed != StrictTurns.NOBODY) {
        strictTurns.stepAside(owed, wait);
      }
    }
    return taken;
  }

  /** Follows a call of {@link #queue} that has succeeded, before the next such call. */
  public void passAll(Wait wait) {
    if (wait.pace().isStrict()) {
      strictTurns.passAll();
    }
  }

  /** Clears up after a call of {@link #queue} that may have stopped anywhere in the tree. */
  public void abandon() {
    if (words.get(queuedIn) != MemberRecord.NOT_QUEUED) {
      recovery.renewIfQueued(member);
      gate.dismissHead();
      words.set(queuedIn, MemberRecord.NOT_QUEUED);
    }
  }

  /**
   * Lets a wait that ended before its first patrol evict a dead holder all the same. If it timed
   * out it takes the gate, and if it was told to give up it leaves that to the next call.
   *
   * @param mayBarge whether the caller may pass waiters that have not reserved the gate
   */
  public boolean lastChance(Claim claim, Wait wait, boolean mayBarge) {
    if (wait.hasPatrolled()) {
      return false;
    }
    boolean evicted = recovery.evictDeadHolder();
    if (!wait.hasTimedOut()) {
      return false;
    }
    long seen = gate.read();
    if (evicted) {
      return claim.tryTake(seen);
    }
    // The mark tells of another's eviction. It may be old, so only dead waiters are overtaken.
    if (!mayBarge || GateWord.isHeld(seen) || !GateWord.has(seen, GateWord.INCONSISTENT)) {
      return false;
    }
    if (GateWord.has(seen, GateWord.RESERVED)) {
      recovery.reclaimDeadWaiters();
      seen = gate.read();
    }
    return !GateWord.has(seen, GateWord.RESERVED) && claim.tryTake(seen);
  }
}

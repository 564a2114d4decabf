package io.shmlock.internal.queue;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.tree.PassageLost;
import io.shmlock.internal.tree.Patrol;
import io.shmlock.internal.tree.Tree;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.TreeWord;
import io.shmlock.layout.Words;
import java.io.UncheckedIOException;

/**
 * A member's ways to the gate when the fast path has failed. A waiting call tries {@link #spin},
 * then {@link #queue}, then {@link #lastChance}. Each returns true if the caller now holds the
 * lock.
 */
public final class Contender {
  private final Words words;
  private final Gate gate;
  private final Recovery recovery;
  private final Tree tree;
  private final Courtesy courtesy;
  private final Head head;
  private final int queuedIn;
  private final int acquisitions;
  private final int rootCounter;

  /** Whether the thread in {@link #queue} has taken the gate. */
  private boolean taken;

  public Contender(SharedFile file, Gate gate, Recovery recovery, int member, Patrol patrol) {
    this.words = file.words();
    this.gate = gate;
    this.recovery = recovery;
    this.tree = new Tree(file, member, patrol);
    this.courtesy = new Courtesy(gate);
    this.head = new Head(file, gate, tree, recovery, courtesy);
    this.queuedIn = MemberRecord.queuedIn(member);
    this.acquisitions = MemberRecord.acquisitions(member);
    this.rootCounter = file.layout().root().counter();
  }

  /**
   * Counts an acquisition in the member's own line, and returns the count. Only the holder calls
   * it.
   */
  public long countAcquisition() {
    long count = words.get(acquisitions) + 1;
    words.setRelease(acquisitions, count);
    return count;
  }

  /** Tells whether the tree has a head, whom a keeper of strict turns must not overtake. */
  public boolean hasHead() {
    return TreeWord.value(words.get(rootCounter), words.get(Header.EPOCH)) != 0;
  }

  /** Takes the gate if it is free or its holder dead, whoever waits. It never waits itself. */
  public boolean barge(long identity) {
    while (true) {
      long seen = gate.read();
      if (gate.tryTake(seen, identity)) {
        return true;
      }
      if (recovery.isProvenDead(seen)) {
        recovery.evict(GateWord.identity(seen));
      } else if (GateWord.isHeld(seen)) {
        return false;
      }
    }
  }

  /** Watches the gate for a short while as a newcomer. Any number of threads may. */
  public boolean spin(long identity, Wait wait) {
    Tuning tuning = wait.pace().tuning();
    boolean strict = wait.pace().isStrict();
    if (strict && hasHead()) {
      return false;
    }
    for (long looksLeft = strict ? 0 : tuning.gateLooks(); ; looksLeft--) {
      long seen = gate.read();
      if (GateWord.has(seen, GateWord.RESERVED)
          || (!GateWord.isHeld(seen) && courtesy.defers(wait))) {
        return false;
      }
      if (gate.tryTake(seen, identity)) {
        return true;
      }
      if (wait.shouldGiveUp() || (looksLeft <= 0 && !lingers(wait))) {
        return false;
      }
      if (wait.isPatrolDue()) {
        recovery.evictDeadHolder();
      }
      backOff(wait, tuning.gateLooks() - looksLeft);
    }
  }

  /** Climbs the tree, takes the gate as its head and releases the tree. One thread at a time. */
  public boolean queue(long identity, Wait wait) {
    taken = false;
    try {
      try {
        while (!taken && !wait.shouldGiveUp()) {
          pass(identity, words.get(Header.EPOCH), wait);
        }
      } finally {
        words.setRelease(queuedIn, MemberRecord.NOT_QUEUED);
      }
    } catch (VirtualMachineError | UncheckedIOException failure) {
      // A holder must learn that it holds. The others renew a tree that it could not release.
      if (!taken) {
        throw failure;
      }
    }
    return taken;
  }

  /**
   * Lets a wait that ended before its first patrol evict a dead holder all the same. If it timed
   * out it takes the gate, and if it was told to give up it leaves that to the next call.
   */
  public boolean lastChance(long identity, Wait wait) {
    if (wait.hasPatrolled()) {
      return false;
    }
    recovery.evictDeadHolder();
    if (!wait.hasTimedOut()) {
      return false;
    }
    // The mark tells of an eviction, whoever has made it.
    long seen = gate.read();
    return GateWord.has(seen, GateWord.INCONSISTENT) && gate.tryTake(seen, identity);
  }

  /**
   * Pauses ever longer, so that the looks outlast a holder's call to wake the next head. If each
   * such call drove a running thread into the queue, the queue would never drain.
   */
  private static void backOff(Wait wait, long looksMade) {
    long rounds = wait.pace().rest() == Rest.FUTEX ? 1 + looksMade : 1;
    for (long round = 0; round < rounds; round++) {
      wait.pauseBetweenLooks();
    }
  }

  /** A thread with a core of its own stays out of the tree at first, as leaving that takes time. */
  private static boolean lingers(Wait wait) {
    Pace pace = wait.pace();
    return pace.rest() == Rest.SPIN
        && wait.elapsed() < Math.min(pace.patienceNanos(), pace.tuning().sliceNanos() / 2);
  }

  private void pass(long identity, long epoch, Wait wait) {
    words.set(queuedIn, MemberRecord.queuedMark(epoch));
    try {
      if (tree.lock(epoch, wait)) {
        taken = head.takeGate(identity, epoch, wait);
        tree.release();
      }
    } catch (PassageLost lost) {
      if (lost.isDamage()) {
        recovery.renew(epoch, "the tree was damaged");
      }
    }
  }
}

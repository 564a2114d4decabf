package io.shmlock.internal.ownership;

import io.shmlock.internal.events.Events;
import io.shmlock.internal.fairness.Barging;
import io.shmlock.internal.fairness.Tenure;
import io.shmlock.internal.gate.Claim;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.localqueue.LocalQueue;
import io.shmlock.internal.readers.Readers;
import io.shmlock.internal.waiting.Policy;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Words;
import org.jspecify.annotations.Nullable;

/**
 * One thread's ways in, as a writer or a reader: past the queues or through them, to the gate, and
 * for whoever takes the gate, on until the readers have left. What an exception leaves behind is
 * for {@link Passage#undo}.
 */
final class Entry {
  private static final long POLL_NANOS = 1_000_000;

  private final MemberParts member;
  private final Owners owners;
  private final Gate gate;
  private final Readers readers;
  private final LocalQueue queue;
  private final LocalQueue.Node place;
  private final Wait wait;
  private final Barging barging;
  private final Tenure tenure = new Tenure();
  private final long identity;
  private final Claim writer;
  private final Reader reader;

  /** Whether the thread is queued for the read side. Read it between two looks at its place. */
  private boolean queuedToRead;

  /** Whether the thread has met the flag that fails a writer's fast path every time. */
  private boolean shared;

  /** Flight Recorder's event for this wait, from when it first queues. */
  private @Nullable Object event;

  Entry(MemberParts member, Owners owners, long identity, LocalQueue.Node place, Wait wait) {
    this.member = member;
    this.owners = owners;
    this.gate = member.gate();
    this.readers = member.readers();
    this.queue = member.queue();
    this.place = place;
    this.wait = wait;
    this.barging = new Barging(member.file().words(), gate, member.recovery());
    this.identity = identity;
    this.writer = gate.claimFor(identity);
    this.reader = new Reader(member, writer);
  }

  Claim writer() {
    return writer;
  }

  Reader reader() {
    return reader;
  }

  Tenure tenure() {
    return tenure;
  }

  boolean hasMetReadSide() {
    return shared;
  }

  boolean isQueuedToRead() {
    return queuedToRead;
  }

  /** Makes a claim without reading the clock, if the gate is free. {@link #isClear} must follow. */
  boolean tryAtOnce(Claim claim, Policy policy) {
    if (place.isQueued() || !mayBarge(policy)) {
      return false;
    }
    long seen = gate.read();
    return !GateWord.has(seen, GateWord.RESERVED) && claim.tryTake(seen);
  }

  /** Follows a claim that has succeeded. Returns false if there are readers to {@link #drain}. */
  boolean isClear(Claim claim) {
    if (!hasGate(claim)) {
      return true;
    }
    shared = GateWord.has(gate.read(), GateWord.SHARED);
    if (!shared) {
      return true;
    }
    if (readers.nextCounting(0) != Readers.NONE) {
      return false;
    }
    gate.admit(identity);
    return true;
  }

  /** Gets in unless a live thread is in the way, whoever waits. It never waits itself. */
  boolean barge(Claim claim) {
    owners.evictEndedHolder();
    // A try that is bound to fail must not turn readers away.
    boolean alone = claim == writer || reader.mustRepair(gate.read());
    if ((alone && hasLiveReaders()) || !member.contender().barge(claim)) {
      return false;
    }
    if (isClear(claim)) {
      return true;
    }
    if (hasLiveReaders()) {
      gate.release(identity);
      return false;
    }
    gate.admit(identity);
    return true;
  }

  /**
   * Runs a wait that has begun to its end.
   *
   * @param claimed whether the thread has the gate already, and waits for readers alone
   * @param passages how many the thread has made as a writer
   */
  boolean contend(Claim claim, boolean claimed, Policy policy, long passages) {
    event = null;
    boolean entered =
        (claimed
                || (!place.isQueued() && mayBarge(policy) && spin(claim, passages))
                || queue(claim, false)
                || member.contender().lastChance(claim, wait, mayBarge(policy)))
            && (isClear(claim) || drain());
    if (!claimed) {
      barging.waitEnded(wait);
    }
    wait.end();
    Events.waitEnded(event, member.file().name(), entered);
    event = null;
    Words words = member.file().words();
    if (!entered) {
      words.getAndAdd(MemberRecord.aborts(member.slot()), 1);
      Events.aborted(member.file().name(), wait.elapsed());
    } else if (hasGate(claim)) {
      member.stopwatch().waited(wait.elapsed());
      int contended = MemberRecord.contended(member.slot());
      words.setRelease(contended, words.get(contended) + 1);
    }
    return entered;
  }

  /** Takes back a claim that has succeeded. */
  void withdraw(Claim claim) {
    if (hasGate(claim)) {
      gate.release(identity);
    } else {
      reader.settle(member.file().words());
    }
  }

  /** Gets in as a writer by a poll, which needs little stack and no heap. */
  void poll() {
    wait.begin(wait.pace(), Wait.FOREVER);
    boolean claimed = false;
    while (true) {
      try {
        claimed = claimed || member.contender().barge(writer);
        if (claimed && (isClear(writer) || admitIfReadersAreDead())) {
          break;
        }
      } catch (OutOfMemoryError later) {
        // Asking the kernel who lives is the one part that can allocate, and can wait.
      }
      wait.park(POLL_NANOS);
    }
    wait.end();
  }

  private boolean admitIfReadersAreDead() {
    boolean gone = readers.nextOccupied(0) == Readers.NONE;
    if (gone) {
      gate.admit(identity);
    }
    return gone;
  }

  private boolean hasGate(Claim claim) {
    return claim == writer || reader.tookGate();
  }

  private boolean hasLiveReaders() {
    if (!GateWord.has(gate.read(), GateWord.SHARED)) {
      return false;
    }
    owners.dropEndedReaders(false);
    return readers.nextOccupied(0) != Readers.NONE;
  }

  /** Waits in the gate for the readers to leave. If the wait is given up, it frees the gate. */
  private boolean drain() {
    int slot = readers.nextCounting(0);
    while (slot != Readers.NONE && readers.spinUntilEmpty(slot, wait)) {
      slot = readers.nextCounting(slot + 1);
    }
    if (slot != Readers.NONE && !sleepOnReaders(slot)) {
      gate.release(identity);
      return false;
    }
    gate.admit(identity);
    return true;
  }

  /** The thread counts as queued meanwhile. It holds nobody up who could have the gate. */
  private boolean sleepOnReaders(int first) {
    owners.dropEndedReaders(false);
    joinQueue(false);
    int slot = first;
    while (slot != Readers.NONE && readers.awaitEmpty(slot, wait)) {
      slot = readers.nextCounting(slot + 1);
    }
    queue.leave(place);
    boolean drained = slot == Readers.NONE;
    if (drained && wait.hasPatrolled()) {
      // To those behind the head a new hold begins, and they must not find it silent for long.
      gate.wakeHead(identity);
    }
    return drained;
  }

  /** A busy thread queues only for the right to try again, unless it has reserved the gate. */
  private boolean spin(Claim claim, long passages) {
    barging.waitBegan(wait, passages + reader.passages());
    if (claim == writer && barging.isBusy()) {
      boolean queued = tenure.isOver() && (!queue.isEmpty() || member.contender().hasHead());
      if (tenure.waitBegan(wait, barging.isTight(), queued) && queue(claim, true)) {
        return true;
      }
    }
    return barging.spin(claim, wait)
        || (barging.isBusy()
            && (queue(claim, true) || (!wait.isGivenUp() && barging.spin(claim, wait))));
  }

  private boolean queue(Claim claim, boolean leaveFirst) {
    // A short wait cannot count on the janitor's next round.
    owners.evictEndedHolder();
    if (wait.isGivenUp()) {
      return false;
    }
    joinQueue(claim == reader);
    boolean entered = queue.awaitTurn(place, wait) && takeTurn(claim, leaveFirst);
    queue.leave(place);
    queuedToRead = false;
    return entered;
  }

  private void joinQueue(boolean toRead) {
    if (event == null) {
      event = Events.waitBegan();
    }
    queuedToRead = toRead;
    queue.join(place, wait.start(), wait.isEndless(), false);
  }

  private boolean takeTurn(Claim claim, boolean leaveFirst) {
    if (claim == writer) {
      owners.batch.close();
    } else if (owners.batch.tryJoin(reader, wait)) {
      return true;
    }
    if (!member.contender().queue(claim, wait, leaveFirst)) {
      return false;
    }
    if (!hasGate(claim)) {
      owners.batch.open(reader, wait);
    }
    // Only now, so that every wait that the batch overtakes from behind counts as passed.
    member.contender().passAll(wait);
    return true;
  }

  private boolean mayBarge(Policy policy) {
    return !policy.isStrict() || (queue.isEmpty() && !member.contender().hasRivals());
  }
}

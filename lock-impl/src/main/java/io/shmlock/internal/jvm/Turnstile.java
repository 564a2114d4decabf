package io.shmlock.internal.jvm;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.events.Events;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.queue.Contender;
import io.shmlock.internal.queue.StallWatch;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Text;
import io.shmlock.layout.Words;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Takes this JVM's threads through the gate, and keeps the member's record of it. The caller's seat
 * is not idle during any call, which keeps the file mapped.
 */
final class Turnstile {
  final Stopwatch stopwatch;

  private final SharedFile file;
  private final Words words;
  private final Gate gate;
  private final Contender contender;
  private final Line line;
  private final int member;

  /** The seat that took the lock last. Only a holder writes it. */
  volatile @Nullable Seat lastHolder;

  Turnstile(SharedFile file, Gate gate, Recovery recovery, int member) {
    this.file = file;
    this.words = file.words();
    this.gate = gate;
    this.member = member;
    this.stopwatch = new Stopwatch(file.host(), words);
    this.line = new Line(words, member);
    this.contender =
        new Contender(
            file,
            gate,
            recovery,
            member,
            new StallWatch(file, gate, recovery, Tuning.SHARED_CORES));
  }

  boolean tryEnterIdle(Seat seat) {
    if (!gate.tryTakeIdle(seat.identity)) {
      return false;
    }
    seat.state = 1;
    recordHold(seat);
    return true;
  }

  /** As {@link #tryEnterIdle}, unless it is the queue's turn. Then {@link #enter} must follow. */
  boolean tryEnterInTurn(Seat seat, Policy policy, long timeoutNanos) {
    boolean givesWay =
        policy.isStrict()
            ? hasQueue()
            : timeoutNanos == Wait.FOREVER
                && looksAndFindsQueue(seat)
                && hasOutstayed(seat, policy);
    return !givesWay && tryEnterIdle(seat);
  }

  /** Tells whether any thread, of this JVM or another, is queued. */
  boolean hasQueue() {
    return !line.isEmpty() || contender.hasHead();
  }

  /** Looks for a queue if the seat's count of passages says that it is time. */
  boolean looksAndFindsQueue(Seat seat) {
    long count = seat.acquisitions;
    if (count == Seat.OUTDATED || !Turn.isLookDue(count)) {
      return false;
    }
    if (hasQueue()) {
      return true;
    }
    seat.turn.restart();
    return false;
  }

  boolean barge(Seat seat) {
    if (!contender.barge(seat.identity)) {
      return false;
    }
    seat.state = 1;
    recordHold(seat);
    return true;
  }

  /** Waits for the lock as the seat's wait, which has begun, says. */
  boolean enter(Seat seat) {
    Wait wait = seat.wait;
    wait.greedy(isGreedy(seat, wait.start()));
    boolean mayOvertake = wait.pace().isStrict() ? line.isEmpty() : !seat.turn.isOver();
    boolean entered =
        (mayOvertake && contender.spin(seat.identity, wait))
            || queue(seat)
            || contender.lastChance(seat.identity, wait);
    if (!entered) {
      words.getAndAdd(MemberRecord.aborts(member), 1);
      Events.aborted(file.name(), wait.elapsed());
      return false;
    }
    seat.state = 1;
    recordHold(seat);
    stopwatch.waitEnded(seat);
    seat.appetite.waited(wait.isGreedy() ? file.host().nanoTime() - wait.start() : wait.elapsed());
    int contended = MemberRecord.contended(member);
    words.setRelease(contended, words.get(contended) + 1);
    return true;
  }

  /** Frees the gate. The seat still holds afterwards only if the stack overflowed before that. */
  void exit(Seat seat) {
    stopwatch.holdEnds(seat);
    retreat(seat);
  }

  /** As {@link #exit}, for a hold that may not have been recorded. */
  void retreat(Seat seat) {
    boolean headWasAsleep;
    try {
      headWasAsleep = gate.release(seat.identity);
    } catch (UncheckedIOException | InternalError damaged) {
      seat.state = Seat.WAITING;
      throw damaged;
    }
    seat.state = Seat.WAITING;
    if (headWasAsleep) {
      line.nudgeFirst();
    }
  }

  /** Counts the hold of a seat that has taken the gate, and names its thread in the file. */
  void recordHold(Seat seat) {
    // The count names the hold, so a watcher that finds a new holder must find the new count.
    long count = contender.countAcquisition();
    if (lastHolder != seat) {
      recordHolder(seat);
    }
    seat.acquisitions = count;
    stopwatch.holdBegan(seat);
  }

  /** Grants the stopwatch a ration, and sends the next passage the slow way to find it. */
  void timeHolds(int count) {
    stopwatch.grant(count);
    Seat seat = lastHolder;
    if (seat != null && count > 0) {
      seat.acquisitions = Seat.OUTDATED;
    }
  }

  /** The janitor's round. */
  void tend() {
    line.mend();
  }

  private boolean hasOutstayed(Seat seat, Policy policy) {
    // A virtual thread may get no carrier until this one is done, and the line has no stall watch.
    if (!policy.sleepsOnFutex(seat.thread) || line.virtualFirst() != null) {
      return false;
    }
    long now = file.host().nanoTime();
    if (isGreedy(seat, now)) {
      return seat.turn.overtakes(now, policy.patienceNanos());
    }
    seat.turn.restart();
    return false;
  }

  private static boolean isGreedy(Seat seat, long now) {
    long count = seat.acquisitions;
    return count != Seat.OUTDATED && seat.appetite.isGreedy(now, count);
  }

  private boolean queue(Seat seat) {
    seat.turn.restart();
    if (seat.wait.isGivenUp()) {
      return false;
    }
    Object event = Events.waitBegan();
    try {
      line.join(seat);
      seat.beginQueueing();
      if (line.awaitTurn(seat) && contender.queue(seat.identity, seat.wait)) {
        seat.state = 1;
      }
    } finally {
      seat.endlessWait = Seat.NO_ENDLESS_WAIT;
      line.leave(seat);
    }
    Events.waitEnded(event, file.name(), seat.state > 0);
    return seat.state > 0;
  }

  private void recordHolder(Seat seat) {
    Seat previous = lastHolder;
    if (previous != null) {
      previous.acquisitions = Seat.OUTDATED;
    }
    lastHolder = seat;
    seat.appetite.forget();
    seat.turn.restart();
    words.setRelease(MemberRecord.threadId(member), seat.thread.getId());
    Text.write(words, MemberRecord.threadName(member), seat.name);
  }
}

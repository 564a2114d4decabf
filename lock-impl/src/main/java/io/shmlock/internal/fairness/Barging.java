package io.shmlock.internal.fairness;

import io.shmlock.internal.gate.Claim;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Words;

/**
 * How one thread tries for the gate outside the queue: it spins, with backoff, and takes the gate
 * past any queue unless the head has reserved it. It gives way in three cases. A tight loop sits
 * out a {@link Quantum}. A busy thread waits out a {@link HolderPreemption}. And a brief wait that
 * follows a timeout yields the processor to the same hold, or to a reservation, whose thread may
 * have none.
 */
public final class Barging {
  /** A thread is busy if it comes back sooner than a sleeper wakes. */
  private static final long BUSY_NANOS_PER_PASSAGE = 50_000;

  /**
   * A busy thread stays so across one gap of this length. It may have been off its processor, and
   * then it is the likeliest of all to meet a holder that has been pre-empted.
   */
  private static final long OFF_PROCESSOR_NANOS = 250_000_000;

  /** A wait is brief if it is about over by the time that a sleeper wakes. */
  public static final long BRIEF_NANOS = 100_000;

  private final Gate gate;
  private final Recovery recovery;
  private final Quantum quantum;
  private final HolderPreemption preemption;

  private boolean busy;
  private boolean wasFast;
  private boolean outlasts;
  private long holdAtLastTimeout = Gate.NO_HOLD;

  public Barging(Words words, Gate gate, Recovery recovery) {
    this.quantum = new Quantum(words);
    this.preemption = new HolderPreemption(gate);
    this.gate = gate;
    this.recovery = recovery;
  }

  /**
   * Starts a wait, by sitting out a quantum if one is due.
   *
   * @param passages how many the thread has made in all
   */
  public void waitBegan(Wait wait, long passages) {
    quantum.waitBegan(Header.GATE, wait, passages);
    boolean fast = quantum.wasFasterThan(BUSY_NANOS_PER_PASSAGE);
    boolean justScheduled = !fast && wasFast && quantum.followsWithin(OFF_PROCESSOR_NANOS);
    busy = (fast || justScheduled) && !wait.pace().isStrict();
    wasFast = fast;
    outlasts = busy && HolderPreemption.suits(wait);
    preemption.waitBegan(wait.pace(), justScheduled);
  }

  /** Leaves a wait out of the thread's rate of passages. */
  public void waitEnded(Wait wait) {
    quantum.waitEnded(wait, wait.hasTimedOut());
  }

  /** Tells whether the thread does hardly anything but take the lock. */
  public boolean isTight() {
    return busy && quantum.isTight();
  }

  /** Tells whether the thread has been taking the lock so often that others are likely to, too. */
  public boolean isBusy() {
    return busy;
  }

  /** Returns true if the thread has taken the gate, and false if it must queue or has given up. */
  public boolean spin(Claim claim, Wait wait) {
    while (!spinOnce(claim, wait)) {
      if (!outlasts || !preemption.outlast(wait)) {
        return false;
      }
    }
    return true;
  }

  private boolean spinOnce(Claim claim, Wait wait) {
    Pace pace = wait.pace();
    boolean brief =
        !pace.isStrict() && wait.timeout() <= Math.min(BRIEF_NANOS, pace.patienceNanos());
    boolean mayYield = brief && pace.rest() != Rest.SPIN && wait.timeout() > 0;
    for (long looks = 1; ; looks++) {
      long seen = gate.read();
      if (GateWord.has(seen, GateWord.RESERVED)) {
        if (mayYield && quantum.isRetry()) {
          wait.yieldProcessor();
        }
        return false;
      }
      if (claim.tryTake(seen)) {
        return true;
      }
      if (wait.shouldGiveUp()) {
        holdAtLastTimeout = brief ? gate.holdOf(seen) : Gate.NO_HOLD;
        return false;
      }
      if (!brief && !isWorthSpinning(seen, wait, looks)) {
        return false;
      }
      if (outlasts && looks == (pace.tuning().gateLooks() + 1) / 2) {
        preemption.watch(seen, wait);
      }
      if (wait.isPatrolDue()) {
        recovery.evictDeadHolder();
      }
      if (mayYield && isHeldAsAtLastTimeout(seen)) {
        wait.yieldProcessor();
      } else {
        wait.pause(pace.rest() == Rest.FUTEX ? Math.min(looks, pace.tuning().gateLooks()) : 1);
      }
    }
  }

  private boolean isHeldAsAtLastTimeout(long seen) {
    if (holdAtLastTimeout != Gate.NO_HOLD && holdAtLastTimeout != gate.holdOf(seen)) {
      holdAtLastTimeout = Gate.NO_HOLD;
    }
    return holdAtLastTimeout != Gate.NO_HOLD;
  }

  private boolean isWorthSpinning(long seen, Wait wait, long looks) {
    Pace pace = wait.pace();
    if (pace.isStrict()) {
      return false;
    }
    // A thread with a core of its own stays out of the tree at first, as leaving that takes time.
    if (pace.rest() == Rest.SPIN) {
      return looks <= pace.tuning().gateLooks() || wait.elapsed() < pace.stayNanos();
    }
    // A head that sleeps has spun in vain for this very hold.
    return looks <= pace.tuning().gateLooks()
        && (outlasts || !GateWord.has(seen, GateWord.SLEEPER));
  }
}

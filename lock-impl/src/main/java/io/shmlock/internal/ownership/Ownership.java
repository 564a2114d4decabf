package io.shmlock.internal.ownership;

import io.shmlock.internal.fairness.Tenure;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.readers.Admission;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Locations;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import org.jspecify.annotations.Nullable;

/** One thread's record of one lock, and the steps that change its {@link HoldState}. */
public final class Ownership extends Routing {
  /** It is bare, like the state. */
  public final Backlog backlog;

  /** Whether the thread is in a read of data whose function is being run again. */
  public boolean rereading;

  private final Passage passage;
  private final Reader reader;
  private final Admission admission;
  private final Stopwatch stopwatch;
  private final Tenure tenure;
  private final Signature signature;

  /** The member's count after this thread's last acquisition. */
  private long acquisitions = -1;

  private long samples;

  // The fast path's constants. Each reference on the way to the gate adds to its cost.
  private final long idleGate;
  private final long gateAt;
  private final long futexAt;
  private final long acquisitionsAt;

  private @Nullable Holdings holdings;

  /** Other threads read this to find their own records. Last, it is off the line that changes. */
  private final Thread thread = Thread.currentThread();

  Ownership(MemberParts member, Owners owners, long identity) {
    super(
        identity,
        member.stopwatch().hasRation() ? DIVERTED : GateWord.free(member.file().fileId()));
    this.backlog = member.backlog();
    this.passage = new Passage(member, owners, identity);
    this.signature = new Signature(member, owners, Thread.currentThread());
    this.reader = passage.reader();
    this.admission = new Admission(member.file(), identity);
    this.stopwatch = member.stopwatch();
    this.tenure = passage.tenure();
    this.idleGate = GateWord.free(member.file().fileId());
    Words words = member.file().words();
    this.gateAt = words.locate(Header.GATE);
    this.futexAt = words.locate(Gate.futexOf(identity));
    this.acquisitionsAt = words.locate(MemberRecord.acquisitions(member.slot()));
  }

  public Thread thread() {
    return thread;
  }

  public Passage passage() {
    return passage;
  }

  public @Nullable Holdings holdings() {
    return holdings;
  }

  /** For the thread itself, before its first call on a key. */
  public void attach(Holdings keys) {
    holdings = keys;
  }

  /** For the thread itself, or for one that has seen it end or wait. */
  public int readHolds() {
    return reader.holds;
  }

  /** Throws if user code that runs inside a call of the thread has called back in. */
  public void refuseCallback() {
    if (state == IN_DOUBT) {
      throw passage.refusalOfCallback();
    }
  }

  /** Tells whether the thread holds either side, and knows that no holder has died before it. */
  public boolean holdsUnmarked() {
    long now = state;
    return now == 1 || (now == READING ? !reader.mayBeMarked : now > 0 && now < MARKED);
  }

  /** Is true at one in many calls. */
  public boolean isSampled() {
    return ++samples % 64 == 0;
  }

  /** Tells whether the thread had many holds in a row, in this turn or its last. */
  public boolean takesLongTurns() {
    return signature.hasLongTurn(acquisitions);
  }

  /** The fast path in: IDLE → 1. If it returns false, nothing has changed. */
  public boolean tryAcquireIdle(Locations words) {
    if (state != IDLE) {
      return false;
    }
    try {
      publish(1);
      long idle = takable;
      if (isRoute(idle)) {
        if (idle != IN_TENURE || !tenure.trySpend()) {
          publish(IDLE);
          return false;
        }
        idle = idleGate;
      }
      if (!words.compareAndSetAt(gateAt, idle, identity)) {
        publish(IDLE);
        return false;
      }
      // As in count, whose call would leave the user one less level of inlining.
      long count = acquisitions;
      long location = acquisitionsAt;
      if (words.getAt(location) == count) {
        words.setReleaseAt(location, count + 1);
        acquisitions = count + 1;
      } else {
        acquisitions = signature.countAndSign(words, count);
      }
      return true;
    } catch (Throwable thrown) {
      state = ABANDONED;
      backlog.pending = true;
      throw thrown;
    }
  }

  /** As {@link #tryAcquireIdle}, for a lock with readers. */
  public boolean tryAcquireUnread(Locations words) {
    if (state != IDLE || takable != DIVERTED || stopwatch.hasRation() || tenure.isRunning()) {
      return false;
    }
    publish(IN_DOUBT);
    try {
      Admission own = admission;
      // The bar must be read again, now that a closer can see the state.
      if (takable != BARRED && own.tryTake(words)) {
        if (own.tryAdmit(words)) {
          count(words);
          publish(1);
          return true;
        }
        passage.exit();
      }
      publish(IDLE);
      return false;
    } catch (Throwable thrown) {
      state = ABANDONED;
      backlog.pending = true;
      throw thrown;
    }
  }

  /** The fast path out: 1 → IDLE. If it returns false, nothing has changed. */
  public boolean tryReleaseIdle(Locations words) {
    if (state != 1) {
      return false;
    }
    try {
      long gate = gateAt;
      if (storable == words.getAt(gate)) {
        // See Gate for why a store is enough.
        words.setReleaseAt(gate, idleGate);
        if (TokenRecord.hasWaiters(words.getAt(futexAt))) {
          releaseCarefully();
          passage.wakeHead();
        }
      } else if (slowReleases != 0) {
        return false;
      } else if (!admission.tryRelease(words)
          && !(futexAt == gateAt && words.compareAndSetAt(gateAt, identity, idleGate))) {
        // Or a waiter could still name this thread as the owner, after it has left.
        publish(IN_DOUBT);
        passage.exit();
      }
      publish(IDLE);
      return true;
    } catch (Throwable thrown) {
      state = ABANDONED;
      backlog.pending = true;
      throw thrown;
    }
  }

  /** A reader's fast path in: IDLE → READING. If it returns false, nothing has changed. */
  public boolean tryAcquireRead(Locations words) {
    if (state != IDLE) {
      return false;
    }
    try {
      publish(READING);
      Reader own = reader;
      if (takable == BARRED || !own.tryPassIdle(words)) {
        publish(IDLE);
        return false;
      }
      own.holds = 1;
      return true;
    } catch (Throwable thrown) {
      state = ABANDONED;
      backlog.pending = true;
      throw thrown;
    }
  }

  /** Tells whether {@link #stopReading} is all that the release of a read hold needs. */
  public boolean mayStopReadingFast() {
    return state == READING && reader.holds == 1 && slowReleases == 0;
  }

  /** Gives up the last read hold: READING → IDLE. */
  public void stopReading(Locations words) {
    reader.holds = 0;
    try {
      reader.leave(words);
      publish(IDLE);
    } catch (Throwable thrown) {
      state = ABANDONED;
      backlog.pending = true;
      throw thrown;
    }
  }

  /** Adds one read hold or takes one away, for a thread that holds either side. */
  public void addReadHold(int delta) {
    if (state > 0) {
      // The fast path out would make the record idle.
      releaseSlowly();
      reader.addHolds(delta, true);
    } else if (reader.holds + delta > 0) {
      reader.addHolds(delta, false);
    } else {
      countSlowRelease();
      stopReading(passage.words());
    }
  }

  /**
   * A reader's slow path: carries out the planned entry, for a thread that holds nothing.
   *
   * @param onOwnerDeath runs under the write lock if the lock is marked. If it throws, that goes.
   */
  public boolean runAsReader(@Nullable Runnable onOwnerDeath) {
    publish(IN_DOUBT);
    try {
      if (!passage.runAsReader(onOwnerDeath != null, signature.ownPartOf(acquisitions))) {
        publish(IDLE);
        return false;
      }
      if (onOwnerDeath != null && reader.tookGate()) {
        confirm(1);
        onOwnerDeath.run();
        if (holds() != 1) {
          // It has awaited through another copy of the library, which has the hold now.
          return false;
        }
        publish(IN_DOUBT);
        reader.countUnderWriteLock();
        passage.exit();
      }
      publish(READING);
      reader.holds++;
      return true;
    } catch (Throwable thrown) {
      long now = state;
      if (now > 0 || now == IN_DOUBT) {
        state = ABANDONED;
        backlog.pending = true;
      }
      throw thrown;
    }
  }

  /** Changes the count of a thread that holds the lock, and frees the gate at zero. */
  public void addHolds(int delta) {
    int holds = holds() + delta;
    if (holds < 0) {
      throw new Error("Maximum lock count exceeded");
    }
    if (holds > 0) {
      publish(state + delta);
    } else {
      // If this call fails before it runs, the next must not make a reader's record idle either.
      if (reader.holds == 0) {
        countSlowRelease();
      }
      passage.planExit();
      run(null);
    }
  }

  /**
   * The slow path: carries out what the passage has planned, and returns the thread's holds.
   *
   * @param onOwnerDeath runs if the lock is taken while it is marked. If it throws, all holds go.
   */
  public int run(@Nullable Runnable onOwnerDeath) {
    publish(IN_DOUBT);
    try {
      int holds;
      try {
        holds = confirm(passage.run(signature.ownPartOf(acquisitions), hasLeftGateUntried()));
      } catch (Throwable thrown) {
        if (!passage.mustRegain()) {
          throw thrown;
        }
        holds = confirm(passage.regain(thrown));
      }
      if (state > MARKED && onOwnerDeath != null) {
        onOwnerDeath.run();
      }
      return holds;
    } catch (Throwable thrown) {
      long now = state;
      if (now > 0 || now == IN_DOUBT) {
        state = ABANDONED;
        backlog.pending = true;
      }
      throw thrown;
    }
  }

  public long identity() {
    return identity;
  }

  /** n → IDLE or READING, for a thread whose hold a copy of the first release has taken over. */
  void disown() {
    publish(reader.holds > 0 ? READING : IDLE);
  }

  /** Clears an abandoned record, or that of a thread that has ended. It can be repeated. */
  void resolve() {
    if (state > 0) {
      passage.evict();
    } else if (state != IDLE && state != READING) {
      passage.undo();
    }
    if (reader.holds > 0 && !thread.isAlive()) {
      reader.holds = 0;
    }
    passage.settleReads();
    boolean holdsKeys = holdings != null && holdings.resolve();
    state = holdsKeys || reader.holds > 0 ? READING : IDLE;
  }

  /** A tenure that is over counts as a try that failed, so that it leads to a wait. */
  private boolean hasLeftGateUntried() {
    return acquisitions < 0 || takable == DIVERTED;
  }

  private int confirm(int holds) {
    if (holds == 0) {
      if (tenure.isRunning() && takable == idleGate) {
        route(IN_TENURE); // It has begun in a wait that failed.
      }
      publish(reader.holds > 0 ? READING : IDLE);
      return 0;
    }
    count(passage.words());
    boolean marked = passage.beginHold();
    boolean slow = marked || passage.needsSlowPath();
    tenure.settle(!slow);
    route(slow ? DIVERTED : tenure.isRunning() ? IN_TENURE : idleGate);
    if (passage.isTimed()) {
      releaseSlowly();
    }
    publish(marked ? holds + MARKED : holds);
    return holds;
  }

  /** A count that is not the thread's last tells of another holder, or of a page that is gone. */
  private void count(Locations words) {
    long count = acquisitions;
    long location = acquisitionsAt;
    if (words.getAt(location) == count) {
      words.setReleaseAt(location, count + 1);
      acquisitions = count + 1;
    } else {
      acquisitions = signature.countAndSign(words, count);
    }
  }
}

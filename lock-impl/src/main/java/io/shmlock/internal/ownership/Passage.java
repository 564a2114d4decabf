package io.shmlock.internal.ownership;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.condition.WaitSet;
import io.shmlock.internal.fairness.Tenure;
import io.shmlock.internal.gate.Claim;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.localqueue.LocalQueue;
import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.internal.waiting.Policy;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Words;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread's steps into the lock and out of it. The thread plans a step, and its {@link
 * Ownership} runs it while in doubt. No step cleans up after an exception: {@link #undo} does that
 * for all, from whatever they have left.
 */
public final class Passage implements Supplier<Object> {
  // The steps. An enum would be initialised by the first call, where an Error breaks it for good.
  private static final int ENTER = 0;
  private static final int BARGE = 1;
  private static final int EXIT = 2;
  private static final int AWAIT = 3;

  /** Whether the thread is running an owner-death handler of this lock. */
  public boolean inDeathHandler;

  /** The file's alarm when it last began one. */
  public long alarmOfHandler;

  private final MemberParts member;
  private final Owners owners;
  private final SharedFile file;
  private final Words words;
  private final Gate gate;
  private final LocalQueue queue;
  private final long identity;
  private final Wait wait;
  private final Entry entry;
  private final LocalQueue.Node place = new LocalQueue.Node();
  private final WaitSet.Node awaiting = new WaitSet.Node(place);

  // The plan. Its references are dropped when it ends, as they lead to the application's classes.
  private int step = EXIT;
  private @Nullable Policy policy;
  private @Nullable CloseFlag closed;
  private @Nullable WaitSet waitSet;
  private BooleanSupplier abort = Wait.NEVER;
  private long timeout;
  private boolean interruptible;
  private int holdsToRestore;
  private boolean heldByPeer;

  /** Whether an await can count on the mapping: it has a hold here, or found the handle open. */
  private boolean mapped;

  private boolean awaitingSignal;
  private boolean woken;
  private boolean timed;
  private long holdStart;

  Passage(MemberParts member, Owners owners, long identity) {
    this.member = member;
    this.owners = owners;
    this.file = member.file();
    this.words = file.words();
    this.gate = member.gate();
    this.queue = member.queue();
    this.identity = identity;
    this.wait = new Wait(file.host()).on(this);
    this.entry = new Entry(member, owners, identity, place, wait);
  }

  /** Plans to take the lock, waiting for it as told. */
  public void planEntry(
      Policy policy, CloseFlag closed, long timeout, boolean interruptible, BooleanSupplier abort) {
    wait.forgetFailure();
    this.step = ENTER;
    this.policy = policy;
    this.closed = closed;
    this.timeout = timeout;
    this.interruptible = interruptible;
    this.abort = abort;
  }

  /** Plans to take the lock if no live thread holds it, whoever waits. */
  public void planBarge(CloseFlag closed) {
    wait.forgetFailure();
    this.step = BARGE;
    this.closed = closed;
  }

  /** Extends a planned entry: first the thread gives up its holds, and awaits a signal. */
  public void planAwait(WaitSet waitSet, int holds, boolean heldByPeer) {
    this.heldByPeer = heldByPeer;
    this.mapped = !heldByPeer;
    this.step = AWAIT;
    this.waitSet = waitSet;
    this.holdsToRestore = holds;
    this.woken = false;
  }

  /** Tells whether the last await ended with a signal, or with the alarm. */
  public boolean wasWoken() {
    return woken;
  }

  /** Throws what user code threw during the last step, or what an await has recovered from. */
  public void rethrowFailure() {
    wait.rethrowFailure();
  }

  public LocalQueue.Node place() {
    return place;
  }

  /** Tells which side a queued thread waits for. */
  public boolean isQueuedToRead() {
    return entry.isQueuedToRead();
  }

  /** What the thread parks on. */
  @Override
  public Object get() {
    return owners.blocker(!awaitingSignal);
  }

  IllegalStateException refusalOfCallback() {
    return new IllegalStateException(
        file.name() + ": an abort signal, an idle strategy or its supplier must not take the lock");
  }

  Reader reader() {
    return entry.reader();
  }

  Tenure tenure() {
    return entry.tenure();
  }

  Words words() {
    return words;
  }

  boolean mustRegain() {
    return step == AWAIT && mapped;
  }

  void planExit() {
    step = EXIT;
  }

  /** Carries out a planned entry as a reader. */
  boolean runAsReader(boolean repairs, long passages) {
    boolean entered = false;
    if (!isClosed()) {
      entry.reader().prepare(repairs);
      entered = claim(entry.reader(), passages, !entry.reader().hasJustMetWriter());
    }
    forgetPlan();
    return entered;
  }

  /**
   * Carries out the plan, and returns how many holds the thread has after it.
   *
   * @param passages how many the thread has made as a writer
   * @param untried whether the fast path has left the gate untried
   */
  int run(long passages, boolean untried) {
    int holds = 0;
    if (step == EXIT) {
      exit();
    } else if (step == AWAIT) {
      holds = await(passages);
    } else if (!isClosed()) {
      holds = claim(entry.writer(), passages, untried) ? 1 : 0;
    }
    forgetPlan();
    return holds;
  }

  /** An await must end holding the lock even if it throws. */
  int regain(Throwable thrown) {
    undo();
    member.backlog().pending = true;
    wait.fail(thrown);
    if (member.peers().addHolds(0) > 0) {
      return 0;
    }
    entry.poll();
    return holdsToRestore;
  }

  /** Leaves every queue, and frees the gate if it names the thread. It can be repeated. */
  void undo() {
    WaitSet set = waitSet;
    if (set != null) {
      set.abandon(awaiting);
    }
    boolean intact = gate.isSound();
    if (intact && queue.isFirst(place)) {
      member.contender().abandon();
    }
    queue.leave(place);
    if (intact) {
      gate.releaseIfHeld(identity);
      wakeHead();
    }
    awaitingSignal = false;
    timed = false;
    wait.end();
    forgetPlan();
  }

  /** Frees the gate of a thread that has ended while it held it. */
  void evict() {
    member.recovery().evict(identity);
    gate.forgetAdmission(identity);
  }

  /** Takes back the read holds that the file counts and the thread does not have. */
  void settleReads() {
    Reader reader = entry.reader();
    if (reader.hasSurplus() && gate.isSound()) {
      reader.settle(words);
    }
    reader.forgetSurplus();
  }

  void exit() {
    if (timed) {
      timed = false;
      member.stopwatch().held(file.host().nanoTime() - holdStart);
    }
    owners.forgetOwner();
    gate.release(identity);
    owners.requireNoFault();
  }

  void wakeHead() {
    owners.forgetOwner();
    gate.wakeHead(identity);
  }

  /** Follows a slow acquisition. Returns whether the lock is marked inconsistent. */
  boolean beginHold() {
    timed = member.stopwatch().takeRation();
    holdStart = timed ? file.host().nanoTime() : 0;
    return gate.isInconsistent();
  }

  boolean needsSlowPath() {
    return entry.hasMetReadSide() || member.stopwatch().hasRation();
  }

  boolean isTimed() {
    return timed;
  }

  private boolean claim(Claim claim, long passages, boolean untried) {
    boolean entered = step == BARGE ? entry.barge(claim) : enter(claim, passages, untried);
    owners.requireNoFault();
    return entered;
  }

  private boolean enter(Claim claim, long passages, boolean untried) {
    Policy chosen = Objects.requireNonNull(policy);
    // Otherwise the fast path has just tried.
    boolean claimed = (untried || chosen.isStrict()) && entry.tryAtOnce(claim, chosen);
    if (claimed && entry.isClear(claim)) {
      return true;
    }
    beginWait(chosen).unless(abort);
    boolean entered = entry.contend(claim, claimed, chosen, passages);
    if (entered && (wait.hasFailed() || isClosed())) {
      entry.withdraw(claim);
      return false;
    }
    return entered;
  }

  private int await(long passages) {
    Policy chosen = Objects.requireNonNull(policy);
    WaitSet set = Objects.requireNonNull(waitSet);
    if (heldByPeer && isClosed()) {
      return 0;
    }
    mapped = true;
    set.add(awaiting);
    if (heldByPeer) {
      member.peers().addHolds(-holdsToRestore);
    } else {
      exit();
    }
    awaitingSignal = true;
    woken = set.await(awaiting, beginWait(chosen));
    awaitingSignal = false;
    wait.end();
    Claim writer = entry.writer();
    boolean claimed = entry.tryAtOnce(writer, chosen);
    for (boolean inside = claimed && entry.isClear(writer); !inside; claimed = false) {
      // No user code runs on the way back, since nothing may end this wait.
      wait.begin(chosen.paceWithoutUserCode(), Wait.FOREVER);
      inside = entry.contend(writer, claimed, chosen, passages);
    }
    set.consume(awaiting);
    return holdsToRestore;
  }

  private Wait beginWait(Policy chosen) {
    return wait.begin(chosen.pace(wait), timeout)
        .interruptible(interruptible)
        .until(Objects.requireNonNull(closed));
  }

  private boolean isClosed() {
    return closed != null && closed.isSet();
  }

  private void forgetPlan() {
    policy = null;
    closed = null;
    waitSet = null;
    abort = Wait.NEVER;
  }
}

package io.shmlock.internal.ownership;

import io.shmlock.internal.membership.Identities;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.waiting.Blocker;
import io.shmlock.internal.waiting.Threads;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Kind;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.ReaderWord;
import io.shmlock.layout.Words;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The records of one member's threads. It makes them as threads first come, and resolves those that
 * were abandoned or whose threads have ended, under this monitor. Unless a method says otherwise,
 * its caller keeps the file mapped.
 */
public final class Owners {
  /** Even a large table is searched for ended readers in one of so many rounds. */
  private static final int ROUNDS_PER_SEARCH = 10;

  final ReadBatch batch = new ReadBatch();

  private final MemberParts member;
  private final Words words;
  private final Identities identities;
  private final Runnable faultCheck;
  private final ThreadTable table = new ThreadTable();

  // The janitor makes these once a thread has parked, which may have no stack or heap to spare.
  private volatile boolean blockersWanted;
  private volatile @Nullable Blocker ofLock;
  private volatile @Nullable Blocker ownerless;

  private boolean shut;
  private long rounds;

  /**
   * Starts with no threads.
   *
   * @param faultCheck throws if the calling thread's access to the file has faulted
   */
  public Owners(MemberParts member, Member tenant, Runnable faultCheck) {
    this.member = member;
    this.words = member.file().words();
    this.identities = new Identities(member.file(), tenant);
    this.faultCheck = faultCheck;
  }

  /** Links the classes of a record that other packages cannot name. */
  public static void preload() {
    try {
      MethodHandles.lookup().ensureInitialized(Entry.class);
      MethodHandles.lookup().ensureInitialized(Reader.class);
      MethodHandles.lookup().ensureInitialized(Signature.class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("a class of this package cannot be reached", e);
    }
  }

  /** It does not touch the file. */
  public @Nullable Ownership find(Thread thread) {
    return table.find(thread);
  }

  /** The record with an identity, if its thread has this id. It does not touch the file. */
  public @Nullable Ownership find(long threadId, long identity) {
    return table.find(threadId, identity);
  }

  /** The calling thread's record, and never an abandoned one. The file may be unmapped. */
  public @Nullable Ownership findSettled() {
    Ownership own = table.find(Thread.currentThread());
    if (own != null && own.isAbandoned()) {
      settle();
    } else if (own != null && own.holds() > 0 && member.peers().wereThereAny()) {
      // A copy of the first release takes a hold over by renaming the gate, and may fail to say so.
      if (GateWord.identity(words.get(Header.GATE)) != own.identity()) {
        own.disown();
      }
    }
    return own;
  }

  /** Makes the record of the calling thread, which has none. */
  public synchronized Ownership register() {
    boolean platform = !Threads.isVirtual(Thread.currentThread());
    // A token that has been bound before needs no new mapping. The loop stands here since HotSpot
    // counts its turns, and so optimises all of this after about 1,000 threads and not 5,000.
    for (int place = 0; platform && place < Identities.MOST_TOKENS; place++) {
      takeBackToken(place);
    }
    if (table.isFull()) {
      dropEnded();
    }
    long identity = platform ? identities.withToken() : identities.withoutToken();
    Ownership record = new Ownership(member, this, identity);
    table.add(record);
    return record;
  }

  /** The record of the thread that holds the lock, if it is one of this member's. */
  public @Nullable Ownership holder() {
    long seen = words.get(Header.GATE);
    if (GateWord.member(seen) != member.slot()) {
      return null;
    }
    long threadId = words.get(MemberRecord.threadId(member.slot()));
    Ownership record = table.find(threadId, GateWord.identity(seen));
    return record != null && record.holds() > 0 ? record : null;
  }

  /** Frees the lock if its holder is a thread of this JVM that has ended. */
  public void evictEndedHolder() {
    Ownership holder = holder();
    if (holder != null && !holder.thread().isAlive()) {
      synchronized (this) {
        holder.resolve();
      }
    }
  }

  /**
   * Takes back the read holds of threads that have ended.
   *
   * @param janitor whether to search a large table too, if a writer waits or that is due
   */
  public void dropEndedReaders(boolean janitor) {
    long count = words.get(MemberRecord.readers(member.slot()));
    boolean due = janitor && (ReaderWord.isAwaited(count) || ++rounds % ROUNDS_PER_SEARCH == 0);
    if (ReaderWord.holds(count) > 0 && (due || table.isSmall())) {
      resolveEnded();
    }
  }

  /** Frees whatever threads that have ended still have. */
  public void resolveEnded() {
    for (Ownership record : table.slots()) {
      if (record != null) {
        resolveIfEnded(record);
      }
    }
  }

  /** Returns false if the thread lives, or has left nothing. */
  public boolean resolveIfEnded(Ownership record) {
    if (record.isIdle() || record.thread().isAlive()) {
      return false;
    }
    synchronized (this) {
      record.resolve();
    }
    return true;
  }

  /** The threads that have read holds, as they are about now. It does not touch the file. */
  public List<Thread> readers() {
    List<Thread> readers = new ArrayList<>();
    for (Ownership record : table.slots()) {
      if (record != null && !record.isIdle() && record.readHolds() > 0) {
        readers.add(record.thread());
      }
    }
    return readers;
  }

  /** Tells whether the gate names a thread, which is then inside or waits for readers. */
  public boolean isInGate(Thread thread) {
    Ownership record = table.find(thread);
    return record != null && record.identity() == GateWord.identity(words.get(Header.GATE));
  }

  /** Works off the {@link Backlog}. The file may be unmapped. */
  public synchronized void settle() {
    Backlog backlog = member.backlog();
    if (shut || !backlog.pending) {
      return;
    }
    backlog.pending = false;
    boolean signalLost = backlog.signalLost;
    if (signalLost) {
      backlog.signalLost = false;
    }
    try {
      for (Ownership record : table.slots()) {
        if (record != null && record.isAbandoned()) {
          record.resolve();
        }
      }
      unparkWaiters();
      if (signalLost && member.gate().isSound()) {
        member.recovery().raiseAlarm();
      }
    } catch (Throwable thrown) {
      if (signalLost) {
        backlog.signalLost = true;
      }
      backlog.pending = true;
      throw thrown;
    }
  }

  /** The janitor's round. */
  public synchronized void tend() {
    settle();
    evictEndedHolder();
    dropEndedReaders(true);
    if (member.file().layout().kind() == Kind.KEYS) {
      resolveEnded();
    }
    boolean tookTokens = false;
    for (int place = 0; place < Identities.MOST_TOKENS; place++) {
      tookTokens |= takeBackToken(place);
    }
    if (tookTokens || table.isWorthSweeping()) {
      dropEnded();
    }
    if (blockersWanted && ofLock == null) {
      ownerless = Blocker.of(member.file().name());
      ofLock = Blocker.of(member.file().name());
      unparkWaiters();
    }
  }

  /** Has so many holds timed. It does not touch the file. */
  public void timeHolds(int count) {
    member.stopwatch().grant(count);
    for (Ownership record : table.slots()) {
      if (record != null) {
        record.divert();
      }
    }
  }

  /**
   * Bars every record from the fast paths, so that whoever is last out unmaps. It does not touch
   * the file.
   */
  public synchronized void bar() {
    for (Ownership record : table.slots()) {
      if (record != null) {
        record.bar();
        record.releaseSlowly();
      }
    }
  }

  /** Undoes {@link #bar}, if that has been called. It does not touch the file. */
  public void unbar() {
    for (Ownership record : table.slots()) {
      if (record != null) {
        record.unbar();
      }
    }
  }

  /** Has every waiting thread look again. It does not touch the file. */
  public void unparkWaiters() {
    for (Ownership record : table.slots()) {
      if (record != null && record.isInDoubt() && record.thread() != Thread.currentThread()) {
        LockSupport.unpark(record.thread());
      }
    }
  }

  /** Tells whether another live thread has a record. It does not touch the file. */
  public synchronized boolean hasOtherThreads() {
    for (Ownership record : table.slots()) {
      if (record != null
          && record.thread() != Thread.currentThread()
          && record.thread().isAlive()) {
        return true;
      }
    }
    return false;
  }

  /** Returns true, and touches the file no more, if no live thread is using it. */
  public synchronized boolean shutIfIdle() {
    for (Ownership record : table.slots()) {
      if (!shut && record != null && !record.isIdle() && record.thread().isAlive()) {
        // Its slow path asks again. If it is past that point, the janitor does.
        record.releaseSlowly();
        return false;
      }
    }
    shut = true;
    return true;
  }

  public synchronized boolean isShut() {
    return shut;
  }

  /**
   * After {@link #shutIfIdle}: resolves what ended threads have left, and gives back all tokens.
   */
  public synchronized void leave() {
    for (Ownership record : table.slots()) {
      if (record != null && !record.thread().isAlive()) {
        record.resolve();
      }
    }
    identities.unbindAll();
  }

  /** Compiled code skips a CAS on a page that the file has lost, and may report success. */
  void requireNoFault() {
    if (!Header.hasMagic(words)) {
      faultCheck.run();
    }
  }

  /** Returns what to park on. The lock's blocker names its holder, if that is of this member. */
  public Object blocker(boolean forLock) {
    Blocker blocker = forLock ? ofLock : ownerless;
    if (blocker == null) {
      blockersWanted = true;
      return this;
    }
    if (forLock) {
      Ownership holder = holder();
      if (holder != null) {
        holder.releaseSlowly();
      }
      blocker.setOwner(holder == null ? null : holder.thread());
      if (holder != holder()) {
        forgetOwner();
      }
    }
    return blocker;
  }

  /** Keeps a thread dump from showing a deadlock with a holder that has left. */
  void forgetOwner() {
    Blocker blocker = ofLock;
    if (blocker != null) {
      blocker.setOwner(null);
    }
  }

  /** Returns false unless the token in that place was an ended thread's. */
  private boolean takeBackToken(int place) {
    Thread ended = identities.endedThread(place);
    if (ended == null) {
      return false;
    }
    Ownership record = table.find(ended);
    if (record != null) {
      resolveIfEnded(record);
      // Or one new thread in every few would have to rebuild the table.
      table.removeIfNotInTheWay(record);
    }
    identities.unbind(ended);
    return true;
  }

  private void dropEnded() {
    List<Ownership> live = new ArrayList<>();
    List<Ownership> ended = new ArrayList<>();
    for (Ownership record : table.slots()) {
      if (record != null && record.thread().isAlive()) {
        live.add(record);
      } else if (record != null) {
        record.resolve();
        ended.add(record);
      }
    }
    table.rebuild(live);
    // Only now, or a failure in between could give one identity to two threads.
    for (Ownership record : ended) {
      identities.recycle(record.identity());
    }
  }
}

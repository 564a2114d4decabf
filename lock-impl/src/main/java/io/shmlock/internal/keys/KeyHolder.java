package io.shmlock.internal.keys;

import static io.shmlock.internal.keys.Key.NO_ENTRY;
import static io.shmlock.layout.KeyEntry.BELL;
import static io.shmlock.layout.KeyEntry.FIRST_DIGEST;
import static io.shmlock.layout.KeyEntry.GATE;
import static io.shmlock.layout.KeyEntry.RESERVATION;
import static io.shmlock.layout.KeyEntry.SECOND_DIGEST;
import static io.shmlock.layout.KeyEntry.SIGNATURE;

import io.shmlock.internal.ownership.Holdings;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.internal.waiting.Policy;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.KeyEntry;
import io.shmlock.layout.KeyTicket;
import io.shmlock.layout.Locations;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread's holds of a table's keys. The file itself says which keys it writes and how often, so
 * no two objects can disagree on that.
 *
 * <p>It follows the rule of its {@link Ownership}, whose states it uses: a hold is given up before
 * the step that frees it and confirmed after the step that takes it, and whatever is thrown in
 * between abandons the record to {@link #resolve}.
 */
public final class KeyHolder implements Holdings {
  public static final int TAKEN = Attempt.TAKEN;
  public static final int BUSY = Attempt.BUSY;
  public static final int FULL = Attempt.FULL;

  // What a thread can ask about a key that it holds. Other copies of the library use these numbers.
  public static final int COUNT = 0;
  public static final int COUNT_READS = 1;
  public static final int ADD = 2;
  public static final int ADD_READ = 3;
  public static final int DROP = 4;
  public static final int DROP_READ = 5;
  public static final int CLEAR_MARK = 6;

  private static final long FORGOTTEN = -1;

  final Ownership own;

  /**
   * A batch that has failed and could not give its keys back. It is set as the record is abandoned.
   */
  @Nullable Batch failedBatch;

  private final Thread thread = Thread.currentThread();
  private final Keys keys;
  private final Entries entries;
  private final Attempt attempt;
  private final KeyWait waiting;
  private final long identity;
  private final long signature;

  /** The location of the file's start. A key's entry is in bounds, since it has been read. */
  private final long origin;

  /** How many keys it writes plus how many it reads. While there are any, the file stays mapped. */
  private int held;

  private long passages;

  // The key that the fast path took last, and where. This spares it the digests: the entry is still
  // that key's if it bears this thread's signature, which a maker wipes, or if the thread holds it.
  // So the thread forgets the key before it takes any entry in another way.
  private long lastSerial = FORGOTTEN;
  private long lastAt;

  /** That key again, until the thread gives up a hold of any key. The fast path takes no mark. */
  private long unmarkedSerial = FORGOTTEN;

  KeyHolder(Keys keys, Ownership own) {
    this.keys = keys;
    this.own = own;
    this.entries = keys.entries;
    this.attempt = new Attempt(keys, own);
    this.waiting = new KeyWait(keys, attempt);
    this.identity = attempt.identity;
    this.signature = attempt.signature;
    this.origin = keys.file.words().locate(0);
  }

  public boolean isOfCallingThread() {
    return thread == Thread.currentThread();
  }

  /** Tells whether the calling thread's own holds keep the file mapped. */
  public boolean holdsAny() {
    return own.isInside();
  }

  /** Is true at one in many calls. */
  public boolean isSampled() {
    return own.isSampled();
  }

  /** The fast path in. If it returns false, nothing has changed. */
  public boolean tryAcquireIdle(Locations words, CloseFlag closed, Key key) {
    Ownership record = own;
    boolean again = key.serial == lastSerial;
    long at = again ? lastAt : origin + key.entry;
    long idle = key.idle;
    if ((!again && at == origin) || !record.tryBeginCall()) {
      return false;
    }
    boolean inDoubt = false;
    try {
      // A gate that the thread holds already must not come into doubt, or a failure would free it.
      if (!closed.isSet()
          && (held == 0 || words.getAt(at + GATE) == idle)
          && words.getAt(at + RESERVATION) == KeyTicket.NONE) {
        inDoubt = true;
        if (words.compareAndSetAt(at + GATE, idle, identity)
            && ((again && words.getAt(at + SIGNATURE) == signature) || accept(words, at, key))) {
          record.endCall(true);
          held++;
          passages++;
          unmarkedSerial = lastSerial;
          return true;
        }
      }
      record.endCall(held > 0);
      return false;
    } catch (Throwable thrown) {
      attempt.gate = inDoubt ? (int) (at - origin) : NO_ENTRY;
      record.state = Ownership.ABANDONED;
      record.backlog.pending = true;
      throw thrown;
    }
  }

  /** The fast path out. If it returns false, nothing has changed. */
  public boolean tryReleaseIdle(Locations words, Key key) {
    Ownership record = own;
    boolean again = key.serial == lastSerial;
    long at = again ? lastAt : origin + key.entry;
    if ((!again && at == origin)
        || !record.isInside()
        || words.getAt(at + GATE) != identity
        || !(again || isOf(words, at, key))) {
      return false;
    }
    record.beginCall();
    unmarkedSerial = FORGOTTEN;
    int left = --held;
    try {
      words.setReleaseAt(at + GATE, key.idle);
      if (GateWord.has(words.getAt(at + BELL), KeyEntry.SLEEPERS)) {
        entries.ring((int) (at - origin));
      }
      record.endCall(left > 0);
      return true;
    } catch (Throwable thrown) {
      attempt.gate = (int) (at - origin);
      record.state = Ownership.ABANDONED;
      record.backlog.pending = true;
      throw thrown;
    }
  }

  /** The fast look at a key's mark. False says nothing. */
  public boolean holdsUnmarked(Key key) {
    return key.serial == unmarkedSerial;
  }

  private boolean accept(Locations words, long at, Key key) {
    lastSerial = FORGOTTEN;
    if (!(words.getAt(at + SIGNATURE) == signature && isOf(words, at, key))
        && !attempt.accept((int) (at - origin), key)) {
      return false;
    }
    lastAt = at;
    lastSerial = keys.fileWasMarked ? FORGOTTEN : key.serial;
    return true;
  }

  private static boolean isOf(Locations words, long at, Key key) {
    return words.getAt(at + FIRST_DIGEST) == key.first
        && words.getAt(at + SECOND_DIGEST) == key.second;
  }

  /**
   * Adds a hold of either side. The caller has settled the record, and must do so again if this
   * throws.
   *
   * @param policy how to wait, or null to try once and overtake whoever may be overtaken
   * @return {@link #BUSY} also if the thread was interrupted (the flag stays set) or the handle
   *     closed
   */
  public int acquire(
      Key key,
      boolean reader,
      CloseFlag closed,
      @Nullable Policy policy,
      long timeout,
      boolean interruptible,
      BooleanSupplier abort) {
    own.refuseCallback();
    if (closed.isSet()) {
      return BUSY;
    }
    if (askEveryCopy(key, reader ? ADD_READ : ADD) > 0) {
      return TAKEN;
    }
    if (!reader && askEveryCopy(key, COUNT_READS) > 0) {
      if (timeout <= 0) {
        return BUSY;
      }
      throw new IllegalMonitorStateException(
          keys.file.name()
              + ": thread \""
              + thread.getName()
              + "\" cannot wait for the write lock of a key while it holds the read lock, since no"
              + " writer gets in until that is released. Release the read lock first.");
    }
    waiting.wait.forgetFailure();
    lastSerial = FORGOTTEN;
    int outcome = BUSY;
    own.beginCall();
    try {
      if (!closed.isSet()) {
        boolean polite = reader || policy != null;
        outcome = attempt.run(key, reader, polite, KeyTicket.NONE, timeout <= 0);
        if (outcome != TAKEN && outcome != FULL && policy != null && timeout > 0) {
          waiting.wait.begin(policy.pace(waiting.wait), timeout);
          waiting.wait.interruptible(interruptible).unless(abort).until(closed);
          outcome = waiting.run(key, reader, passages);
          waiting.end(true);
          if (closed.isSet()) {
            attempt.undo();
            outcome = BUSY;
          }
        }
      }
      if (outcome == TAKEN) {
        confirm();
        return TAKEN;
      }
      attempt.gate = NO_ENTRY;
      own.endCall(held > 0);
    } catch (Throwable thrown) {
      own.state = Ownership.ABANDONED;
      own.backlog.pending = true;
      throw thrown;
    }
    waiting.wait.rethrowFailure();
    return outcome == FULL ? FULL : BUSY;
  }

  /** As {@link #ask}, of the copy of the library that has the thread's holds of the key. */
  public int askEveryCopy(Key key, int request) {
    int holds = ask(key, request);
    return holds > 0 ? holds : keys.parts.peers().askAboutKey(key.first, key.second, request);
  }

  /** For a thread that has no record in this copy. */
  public static int askOtherCopies(Keys keys, Key key, int request) {
    return keys.parts.peers().askAboutKey(key.first, key.second, request);
  }

  @Override
  public int askAboutKey(long firstDigest, long secondDigest, int request) {
    return held == 0
        ? 0
        : ask(new Key("", firstDigest, secondDigest, keys.file.fileId(), 0), request);
  }

  @Override
  public boolean resolve() {
    boolean intact = Header.isIntact(keys.file.words(), keys.file.fileId());
    waiting.end(intact);
    if (!intact) {
      // A damaged file gets no more writes, and has no holds to keep.
      held = 0;
      return false;
    }
    attempt.undo();
    Batch batch = failedBatch;
    if (batch != null) {
      batch.giveBackFirstHolds();
    }
    if (held > 0 && !thread.isAlive()) {
      int left = held - keys.readers.dropAll(own);
      for (int index = 0; left > 0 && index < keys.region.entries(); index++) {
        if (entries.names(keys.region.entry(index), identity)) {
          entries.evict(keys.region.entry(index), identity);
          left--;
        }
      }
      held = 0;
    }
    return held > 0;
  }

  /** Lowers the write holds of a key to a count. Above zero, only the thread itself may. */
  void dropAbandoned(Key key, int count) {
    int entry = keys.index.find(key);
    if (entry != NO_ENTRY && entries.names(entry, identity) && isOf(entry, key)) {
      if (count > 0) {
        long seen = entries.gate(entry);
        entries.setHolds(entry, seen, Math.min(count, entries.holds(entry, seen)));
      } else {
        attempt.gate = entry;
        held--;
        attempt.undo();
      }
    }
  }

  /** Carries out a request, and returns the holds that it applied to: 0 if it did nothing. */
  private int ask(Key key, int request) {
    if (request != COUNT && request != COUNT_READS) {
      own.refuseCallback();
    }
    if (held == 0) {
      return 0;
    }
    if (failedBatch != null) {
      failedBatch.giveBackReentries();
      failedBatch = null;
    }
    int entry = keys.index.find(key);
    long seen = entry == NO_ENTRY ? 0 : entries.gate(entry);
    boolean writes = GateWord.identity(seen) == identity && isOf(entry, key);
    int holds = writes ? entries.holds(entry, seen) : 0;
    if (request == COUNT_READS || request == ADD_READ || request == DROP_READ) {
      KeyReaders.Hold hold = entry == NO_ENTRY ? null : attempt.readHoldOf(entry);
      if (hold != null && isOf(entry, key)) {
        return askAsReader(hold, request);
      }
      if (writes && request == ADD_READ) {
        entries.setHolds(entry, seen, holds);
        beginReadAsWriter(entry);
        return holds;
      }
      holds = 0;
    } else if (writes) {
      askAsWriter(entry, seen, holds, request);
      return holds;
    }
    // Holds that an overwritten file has lost must not pass for the caller's mistake.
    keys.file.requireIntact();
    return holds;
  }

  private void askAsWriter(int entry, long seen, int holds, int request) {
    if (request == ADD) {
      entries.setHolds(entry, seen, oneMore(holds));
    } else if (request == CLEAR_MARK) {
      entries.tryClearMark(entry, seen);
    } else if (request == DROP && holds > 1) {
      entries.setHolds(entry, seen, holds - 1);
    } else if (request == DROP) {
      giveUp(entry, null);
    }
  }

  private int askAsReader(KeyReaders.Hold hold, int request) {
    int holds = hold.count;
    if (request == ADD_READ) {
      hold.count = oneMore(holds);
    } else if (request == DROP_READ && holds > 1) {
      hold.count--;
    } else if (request == DROP_READ) {
      giveUp(NO_ENTRY, hold);
    }
    return holds;
  }

  private void beginReadAsWriter(int entry) {
    own.beginCall();
    try {
      attempt.beginRead(entry);
      confirm();
    } catch (Throwable thrown) {
      own.state = Ownership.ABANDONED;
      own.backlog.pending = true;
      throw thrown;
    }
  }

  /** Frees the last hold of one side: a gate, or a read hold. */
  private void giveUp(int gate, KeyReaders.@Nullable Hold hold) {
    own.beginCall();
    unmarkedSerial = FORGOTTEN;
    attempt.gate = gate;
    attempt.hold = hold;
    if (hold != null) {
      hold.count = 0;
    }
    held--;
    try {
      attempt.undo();
      own.endCall(held > 0);
    } catch (Throwable thrown) {
      own.state = Ownership.ABANDONED;
      own.backlog.pending = true;
      throw thrown;
    }
  }

  private void confirm() {
    own.endCall(true);
    if (attempt.hold != null) {
      attempt.hold.count = 1;
    }
    attempt.hold = null;
    attempt.gate = NO_ENTRY;
    held++;
  }

  private boolean isOf(int entry, Key key) {
    return Entries.isOf(keys.file.words(), entry, key);
  }

  private static int oneMore(int holds) {
    if (holds == Integer.MAX_VALUE) {
      throw new Error("Maximum lock count exceeded");
    }
    return holds + 1;
  }
}

package io.shmlock.internal.gate;

import static io.shmlock.layout.GateWord.FLAGS;
import static io.shmlock.layout.GateWord.INCONSISTENT;
import static io.shmlock.layout.GateWord.NO_TOKEN;
import static io.shmlock.layout.GateWord.RESERVED;
import static io.shmlock.layout.GateWord.SHARED;
import static io.shmlock.layout.GateWord.SLEEPER;
import static io.shmlock.layout.Header.ADMITTED;
import static io.shmlock.layout.Header.GATE;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import java.lang.invoke.VarHandle;

/**
 * The lock itself: whoever has CASed their identity into this word holds it.
 *
 * <pre>
 *   holder  RESERVED  SLEEPER
 *   none    0         0        Anyone may take it.
 *   none    1         0        Only a head, or an untimed tryLock, may take it.
 *   none    any       1        Never: freeing the gate clears SLEEPER.
 *   H       any       0        H holds it, and frees it with a store or a CAS.
 *   H       any       1        H holds it, frees it with a CAS, and wakes the head.
 * </pre>
 *
 * <p>INCONSISTENT goes with any row: evicting a dead holder sets it, and a holder clears it, or an
 * operator while the gate is free. RESERVED names nobody. If its head dies, the next head takes the
 * gate and clears it.
 *
 * <p>SHARED goes with any row too, and is never cleared. With it, a holder is inside only once it
 * has seen the readers leave and has said so in the word ADMITTED.
 *
 * <p>A holder with a token frees a gate that has no flags with a release store, and every other
 * change is a CAS. Either happens before the CAS that takes the gate next. While the gate is held,
 * others change only SLEEPER and RESERVED, so the store can wipe only those. The head therefore
 * sets the WAITERS bit of the holder's token first, and the holder reads that bit after its store.
 */
public final class Gate {
  /** What {@link #holdOf} returns for a free gate. */
  public static final long NO_HOLD = 0;

  private final SharedFile file;
  private final Words words;
  private final long free;

  public Gate(SharedFile file) {
    this.file = file;
    this.words = file.words();
    this.free = GateWord.free(file.fileId());
  }

  /** A writer's claim. */
  public Claim claimFor(long identity) {
    return new WriterClaim(identity);
  }

  /** A claim that puts a thread's identity into the gate. */
  public final class WriterClaim implements Claim {
    private final long identity;

    private WriterClaim(long identity) {
      this.identity = identity;
    }

    @Override
    public boolean tryTake(long seen) {
      return Gate.this.tryTake(seen, identity);
    }

    @Override
    public boolean tryTakeAsHead(long seen) {
      return !GateWord.isHeld(seen)
          && words.compareAndSet(GATE, seen, identity | (seen & (INCONSISTENT | SHARED)));
    }
  }

  /** Where the head sleeps: on the holder's token, so that its death wakes it, or on the gate. */
  public static int futexOf(long holder) {
    int token = GateWord.token(holder);
    return token == NO_TOKEN ? GATE : TokenRecord.futex(token);
  }

  /** Tells whether the header and the gate are such as members can have left them. */
  public boolean isSound() {
    return Header.isIntact(words, file.fileId())
        && GateWord.isValid(words.get(GATE), file.fileId(), file.layout().capacity());
  }

  /** Reads the gate, and throws if it is in no valid state. */
  public long read() {
    long word = words.get(GATE);
    if (!GateWord.isValid(word, file.fileId(), file.layout().capacity())) {
      throw file.damaged("the gate reads 0x" + Long.toHexString(word));
    }
    return word;
  }

  /** A number that changes from one hold to the next. */
  public long holdOf(long seen) {
    return GateWord.isHeld(seen)
        ? GateWord.identity(seen) + words.get(MemberRecord.acquisitions(GateWord.member(seen)))
        : NO_HOLD;
  }

  /** (none, flags) → (identity, flags), if {@code seen} is free and still there. */
  public boolean tryTake(long seen, long identity) {
    return !GateWord.isHeld(seen) && words.compareAndSet(GATE, seen, identity | (seen & FLAGS));
  }

  /** (identity, flags) → (none, flags less SLEEPER). */
  public void release(long identity) {
    long seen = words.get(GATE);
    // A failure in tryShare can leave a holder admitted to a gate that is not shared.
    if (GateWord.identity(seen) == identity
        && (GateWord.has(seen, SHARED) || words.get(ADMITTED) == identity)) {
      words.setRelease(ADMITTED, 0);
    }
    if (!vacate(identity, 0)) {
      throw file.damaged(
          "the gate reads 0x"
              + Long.toHexString(words.get(GATE))
              + " while this thread holds it as 0x"
              + Long.toHexString(identity));
    }
  }

  /**
   * The same for a thread that is in doubt. It may have ended, and be evicted meanwhile, so every
   * step is a CAS on its identity.
   */
  public void releaseIfHeld(long identity) {
    forgetAdmission(identity);
    vacate(identity, 0);
  }

  /**
   * (dead, flags) → (none, flags less SLEEPER). The caller has proof of the death.
   *
   * @param inside whether it was {@linkplain #isAdmitted admitted}, which sets INCONSISTENT
   * @return false if somebody else has done it
   */
  public boolean evict(long dead, boolean inside) {
    return vacate(dead, inside ? INCONSISTENT : 0);
  }

  /** Tells whether the holder in {@code seen} is inside. After its death the answer is final. */
  public boolean isAdmitted(long seen) {
    return Header.isAdmitted(words, seen);
  }

  /** For a holder that has seen the readers leave. The fence keeps its data behind this word. */
  public void admit(long identity) {
    words.setRelease(ADMITTED, identity);
    VarHandle.storeStoreFence();
  }

  /** Keeps an identity that is out from passing for admitted, once another thread has it. */
  public void forgetAdmission(long identity) {
    if (words.get(ADMITTED) == identity) {
      words.compareAndSet(ADMITTED, identity, 0);
    }
  }

  /** Sets SHARED, if {@code seen} is still there. It is free, or the calling thread holds it. */
  public void tryShare(long seen) {
    if (GateWord.isHeld(seen)) {
      admit(GateWord.identity(seen));
    }
    words.compareAndSet(GATE, seen, seen | SHARED);
  }

  /** Tells whether a holder has died since the data was last marked consistent. */
  public boolean isInconsistent() {
    return GateWord.has(read(), INCONSISTENT);
  }

  /** (holder, INCONSISTENT) → (holder). The calling thread is that holder. */
  public void markConsistent() {
    long seen;
    do {
      seen = read();
    } while (!words.compareAndSet(GATE, seen, seen & ~INCONSISTENT));
  }

  /** Sets RESERVED, if {@code seen} is still there. */
  public boolean tryReserve(long seen) {
    return tryFlag(seen, RESERVED);
  }

  /** Clears RESERVED and SLEEPER, and wakes a head that sleeps. */
  public void dismissHead() {
    for (long seen = read(); GateWord.has(seen, RESERVED | SLEEPER); seen = read()) {
      if (words.compareAndSet(GATE, seen, seen & ~(RESERVED | SLEEPER))) {
        wakeHeadIfAsleep(seen);
        return;
      }
    }
  }

  /** Tells the holder in {@code seen}, if it is still there, that the head is about to sleep. */
  public void announceSleep(long seen) {
    tryFlag(seen, SLEEPER);
  }

  /**
   * Sleeps if that has been announced. A holder clears the bit that the sleep expects before it
   * wakes the head, which fails a sleep that has not begun yet.
   *
   * @return false if the head must announce it again
   */
  public boolean sleep(long seen, Wait wait, long limitNanos) {
    int futex = futexOf(seen);
    if (!GateWord.has(seen, SLEEPER)) {
      return false;
    }
    if (futex == GATE) {
      // Only a patrol can find out that a holder without a token has died.
      wait.sleep(GATE, (int) seen, Host.EVERYONE, limitNanos);
      return true;
    }
    long expected = words.get(futex);
    if (!TokenRecord.hasWaiters(expected)
        || words.get(GATE) != seen
        || (TokenRecord.saysDead(expected) && isProvenDeadByToken(seen))) {
      return false;
    }
    wait.doze(futex, (int) expected, Host.EVERYONE, limitNanos);
    return true;
  }

  /** Wakes a head that waits for a holder. */
  public void wakeHead(long holder) {
    int futex = futexOf(holder);
    if (futex != GATE) {
      // A failure means that the word has changed anyway, which serves as well.
      long value = words.get(futex);
      words.compareAndSet(futex, value, value & ~TokenRecord.WAITERS);
    }
    file.host().wake(futex, Host.EVERYONE);
  }

  /** Tells whether the kernel has marked the token of the holder in {@code seen}. */
  public boolean isProvenDeadByToken(long seen) {
    return TokenRecord.provesDeath(words, seen);
  }

  private boolean tryFlag(long seen, long flag) {
    int futex = futexOf(seen);
    if (futex != GATE) {
      long value = words.get(futex);
      if (!words.compareAndSet(futex, value, value | TokenRecord.WAITERS)) {
        return false;
      }
    }
    return words.compareAndSet(GATE, seen, seen | flag);
  }

  private boolean vacate(long holder, long mark) {
    for (long seen = words.get(GATE); GateWord.identity(seen) == holder; seen = words.get(GATE)) {
      if (words.compareAndSet(GATE, seen, free | (seen & FLAGS & ~SLEEPER) | mark)) {
        wakeHeadIfAsleep(seen);
        return true;
      }
    }
    return false;
  }

  private void wakeHeadIfAsleep(long seen) {
    if (GateWord.has(seen, SLEEPER)) {
      wakeHead(seen);
    }
  }
}

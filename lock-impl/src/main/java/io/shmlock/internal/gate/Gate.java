package io.shmlock.internal.gate;

import static io.shmlock.layout.GateWord.FLAGS;
import static io.shmlock.layout.GateWord.INCONSISTENT;
import static io.shmlock.layout.GateWord.NO_TOKEN;
import static io.shmlock.layout.GateWord.RESERVED;
import static io.shmlock.layout.GateWord.SLEEPER;
import static io.shmlock.layout.Header.GATE;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Host;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;

/**
 * The lock itself: whoever has CASed their identity into this word holds it.
 *
 * <pre>
 *   holder  RESERVED  SLEEPER
 *   none    0         0        Anyone may take it.
 *   none    1         0        Only a head, or an untimed tryLock, may take it.
 *   none    any       1        Never: freeing the gate clears SLEEPER.
 *   H       any       0        H holds it, and frees it with one CAS.
 *   H       any       1        H holds it, and must wake the head after that CAS.
 * </pre>
 *
 * <p>INCONSISTENT goes with any row: evicting a dead holder sets it, and a holder clears it, or an
 * operator while the gate is free. RESERVED names nobody. If its head dies, the next head takes the
 * gate and clears it.
 *
 * <p>Every change is a sequentially consistent CAS, so the CAS that frees the gate happens before
 * the CAS that takes it next.
 */
public final class Gate {
  private final SharedFile file;
  private final Words words;
  private final long free;

  public Gate(SharedFile file) {
    this.file = file;
    this.words = file.words();
    this.free = GateWord.free(file.fileId());
  }

  /** The fast path: (none, no flags) → (identity). */
  public boolean tryTakeIdle(long identity) {
    return tryTakeIdle(words, free, identity);
  }

  /** The same, for a caller that keeps the words and the idle value at hand. */
  public static boolean tryTakeIdle(Words words, long free, long identity) {
    return words.compareAndSet(GATE, free, identity);
  }

  /** The fast path back: (identity, no flags) → (none). */
  public static boolean tryReleaseIdle(Words words, long free, long identity) {
    return words.compareAndSet(GATE, identity, free);
  }

  /** Reads the gate, and throws if it is in no valid state. */
  public long read() {
    long word = words.get(GATE);
    if (!GateWord.isValid(word, file.fileId(), file.layout().capacity())) {
      throw file.damaged("the gate reads 0x" + Long.toHexString(word));
    }
    return word;
  }

  /** (none, flags) → (identity, flags), if {@code seen} is free and still there. */
  public boolean tryTake(long seen, long identity) {
    return !GateWord.isHeld(seen) && words.compareAndSet(GATE, seen, identity | (seen & FLAGS));
  }

  /** As {@link #tryTake}, and ends the reservation. */
  public boolean tryTakeAsHead(long seen, long identity) {
    return !GateWord.isHeld(seen)
        && words.compareAndSet(GATE, seen, identity | (seen & INCONSISTENT));
  }

  /**
   * (identity, flags) → (none, flags less SLEEPER).
   *
   * @return true if the head was asleep
   */
  public boolean release(long identity) {
    return !tryReleaseIdle(words, free, identity) && releaseFlagged(identity);
  }

  private boolean releaseFlagged(long identity) {
    while (true) {
      long seen = readAsHolder(identity);
      boolean asleep = GateWord.has(seen, SLEEPER);
      if (vacate(seen, 0)) {
        return asleep;
      }
    }
  }

  /**
   * (dead, flags) → (none, flags less SLEEPER, INCONSISTENT). The caller has proof of the death.
   *
   * @return false if somebody else has done it
   */
  public boolean evict(long dead) {
    for (long seen = read(); GateWord.identity(seen) == dead; seen = read()) {
      if (vacate(seen, INCONSISTENT)) {
        return true;
      }
    }
    return false;
  }

  /** (identity, INCONSISTENT) → (identity). */
  public void markConsistent(long identity) {
    long seen;
    do {
      seen = readAsHolder(identity);
    } while (!words.compareAndSet(GATE, seen, seen & ~INCONSISTENT));
  }

  /**
   * (other, flags) → (identity, flags less SLEEPER), where the calling thread is the holder under
   * another identity. The head wakes, since it sleeps on the old one's token.
   */
  public void rename(long identity) {
    long seen;
    do {
      seen = read();
    } while (!words.compareAndSet(GATE, seen, identity | (seen & (RESERVED | INCONSISTENT))));
    try {
      wakeHeadIfAsleep(seen);
    } catch (StackOverflowError unwoken) {
      // The caller must learn of the change. The head finds out at the end of its slice.
    }
  }

  /** Sets RESERVED, if {@code seen} is still there. */
  public boolean tryReserve(long seen) {
    return words.compareAndSet(GATE, seen, seen | RESERVED);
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

  /**
   * Tells the holder in {@code seen} that the head is about to sleep.
   *
   * <p>The head sleeps on the holder's token if it has one, so that the kernel wakes it when the
   * holder dies, and else on the gate. The token's bit is set first: a holder that finds SLEEPER
   * then finds that bit too, and clearing it fails a sleep that has not begun yet.
   *
   * @return the value to pass to {@link #sleep}, or 0 if the head must look again
   */
  public int prepareSleep(long seen) {
    int token = GateWord.token(seen);
    long expected = seen | SLEEPER;
    if (token != NO_TOKEN) {
      long futex = words.get(TokenRecord.futex(token));
      expected = futex | TokenRecord.WAITERS;
      if ((TokenRecord.saysDead(futex) && isProvenDeadByToken(seen))
          || !words.compareAndSet(TokenRecord.futex(token), futex, expected)) {
        return 0;
      }
    }
    return words.compareAndSet(GATE, seen, seen | SLEEPER) ? (int) expected : 0;
  }

  /** Sleeps after {@link #prepareSleep}. */
  public void sleep(long seen, int expected, Wait wait, long limitNanos) {
    int futex = futexOf(seen);
    if (futex == GATE) {
      // Only a patrol can find out that a holder without a token has died.
      wait.sleep(futex, expected, Host.EVERYONE, limitNanos);
    } else {
      wait.doze(futex, expected, Host.EVERYONE, limitNanos);
    }
  }

  /** Tells whether the kernel has marked the token of the holder in {@code seen}. */
  public boolean isProvenDeadByToken(long seen) {
    return TokenRecord.provesDeath(words, seen);
  }

  private boolean vacate(long seen, long mark) {
    if (!words.compareAndSet(GATE, seen, free | (seen & (RESERVED | INCONSISTENT)) | mark)) {
      return false;
    }
    try {
      wakeHeadIfAsleep(seen);
    } catch (StackOverflowError unwoken) {
      // The caller must learn that the gate is free. The head finds out at the end of its slice.
    }
    return true;
  }

  private void wakeHeadIfAsleep(long seen) {
    if (!GateWord.has(seen, SLEEPER)) {
      return;
    }
    int futex = futexOf(seen);
    if (futex != GATE) {
      // A failure means that the word has changed anyway, which serves as well.
      long value = words.get(futex);
      words.compareAndSet(futex, value, value & ~TokenRecord.WAITERS);
    }
    file.host().wake(futex, Host.EVERYONE);
  }

  private static int futexOf(long seen) {
    int token = GateWord.token(seen);
    return token == NO_TOKEN ? GATE : TokenRecord.futex(token);
  }

  private long readAsHolder(long identity) {
    long seen = read();
    if (GateWord.identity(seen) != identity) {
      throw file.damaged(
          "the gate reads 0x"
              + Long.toHexString(seen)
              + " while this thread holds it as 0x"
              + Long.toHexString(identity));
    }
    return seen;
  }
}

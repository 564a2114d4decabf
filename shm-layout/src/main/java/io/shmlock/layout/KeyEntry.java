package io.shmlock.layout;

import static io.shmlock.layout.Layout.LINE;

/**
 * The offsets of the words of a key's entry. A passage touches the first 64 bytes alone.
 *
 * <pre>
 *     0  gate, bell, reservation, digest (two words), signature, link, reentries
 *    64  pulse, stamps, key's length, holder's pid, its thread's id and name
 *   152  key's text
 *   248  readers: a bit for each member slot, and zeros up to a whole line
 * </pre>
 */
public final class KeyEntry {
  public static final int TEXT_BYTES = 96;

  /** The {@link #bell}'s low bit. Adding one clears it and fails every sleep that has not begun. */
  public static final long SLEEPERS = 1;

  // The fast paths add these to an entry's location.
  public static final int GATE = 0;
  public static final int BELL = GATE + Long.BYTES;
  public static final int RESERVATION = BELL + Long.BYTES;
  public static final int FIRST_DIGEST = RESERVATION + Long.BYTES;
  public static final int SECOND_DIGEST = FIRST_DIGEST + Long.BYTES;
  public static final int SIGNATURE = SECOND_DIGEST + Long.BYTES;

  private static final int LINK = SIGNATURE + Long.BYTES;
  private static final int REENTRIES = LINK + Long.BYTES;
  private static final int PULSE = REENTRIES + Long.BYTES;
  private static final int STAMPS = PULSE + Long.BYTES;
  private static final int KEY_LENGTH = STAMPS + Long.BYTES;
  private static final int PID = KEY_LENGTH + Long.BYTES;
  private static final int THREAD_ID = PID + Long.BYTES;
  private static final int THREAD_NAME = THREAD_ID + Long.BYTES;
  private static final int TEXT = THREAD_NAME + MemberRecord.THREAD_NAME_BYTES;
  private static final int READERS = TEXT + TEXT_BYTES;

  /** Odd, so that no two thread ids give one identity the same signature. */
  private static final long SIGNATURE_FACTOR = 0x9E37_79B9_7F4A_7C15L;

  private KeyEntry() {}

  public static int length(int capacity) {
    int readerWords = (capacity + Long.SIZE - 1) / Long.SIZE;
    return (READERS + readerWords * Long.BYTES + LINE - 1) / LINE * LINE;
  }

  /** A {@link KeyGate}. */
  public static int gate(int entry) {
    return entry + GATE;
  }

  /** The futex that waiters sleep on: a count whose low bit is {@link #SLEEPERS}. */
  public static int bell(int entry) {
    return entry + BELL;
  }

  /** A {@link KeyTicket}. */
  public static int reservation(int entry) {
    return entry + RESERVATION;
  }

  /** Bytes 0 to 7 of the SHA-256 of the key, which is hashed as {@link KeyText} encodes it. */
  public static int firstDigest(int entry) {
    return entry + FIRST_DIGEST;
  }

  /** Bytes 8 to 15. */
  public static int secondDigest(int entry) {
    return entry + SECOND_DIGEST;
  }

  /** Says whom {@link #pid}, {@link #threadId} and {@link #threadName} describe, or is 0. */
  public static int signature(int entry) {
    return entry + SIGNATURE;
  }

  /** The value of {@link #signature}. Threads without tokens take turns at one identity. */
  public static long signatureOf(long identity, long threadId) {
    return identity + threadId * SIGNATURE_FACTOR;
  }

  /** The {@link LinkWord} to the next entry of the bucket. */
  public static int link(int entry) {
    return entry + LINK;
  }

  /** The writer's holds beyond the first, while the gate says {@link KeyGate#NESTED}. */
  public static int reentries(int entry) {
    return entry + REENTRIES;
  }

  /**
   * When the waiter with the reservation last ran, on the machine's monotonic clock in nanoseconds.
   */
  public static int pulse(int entry) {
    return entry + PULSE;
  }

  /** The count that the stamps of {@link KeyGate#read} are drawn from. It is never reset. */
  public static int stamps(int entry) {
    return entry + STAMPS;
  }

  /** The length of the whole key in UTF-16 units. */
  public static int keyLength(int entry) {
    return entry + KEY_LENGTH;
  }

  public static int pid(int entry) {
    return entry + PID;
  }

  public static int threadId(int entry) {
    return entry + THREAD_ID;
  }

  /** {@link Text} of {@link MemberRecord#THREAD_NAME_BYTES}. */
  public static int threadName(int entry) {
    return entry + THREAD_NAME;
  }

  /** {@link KeyText} of {@link #TEXT_BYTES}. */
  public static int text(int entry) {
    return entry + TEXT;
  }

  /** The word with a slot's {@link #readerBit}. Only the slot's tenant changes that bit. */
  public static int readers(int entry, int slot) {
    return entry + READERS + slot / Long.SIZE * Long.BYTES;
  }

  public static long readerBit(int slot) {
    return 1L << (slot % Long.SIZE);
  }

  /** The lowest slot from {@code from} on whose bit is set, or -1. */
  public static int nextReader(Words words, int entry, int from, int capacity) {
    for (int slot = from; slot < capacity; slot += Long.SIZE - slot % Long.SIZE) {
      long bits = words.get(readers(entry, slot)) >>> (slot % Long.SIZE);
      if (bits != 0) {
        int found = slot + Long.numberOfTrailingZeros(bits);
        return found < capacity ? found : -1;
      }
    }
    return -1;
  }
}

package io.shmlock.internal.keys;

import static io.shmlock.internal.keys.Key.NO_ENTRY;

import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Host;
import io.shmlock.layout.KeyEntry;
import io.shmlock.layout.KeyGate;
import io.shmlock.layout.KeyTicket;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Text;
import io.shmlock.layout.Words;
import org.jspecify.annotations.Nullable;

/**
 * One thread's try for a key, which makes its entry if there is none. The thread is in doubt. It
 * notes what it is about to take in {@link #gate} or {@link #hold}, for {@link #undo}.
 */
final class Attempt {
  // The outcomes. An enum would be initialised by the first call.
  static final int TAKEN = 1;
  static final int BUSY = 0;
  static final int FULL = -1;
  static final int BEING_READ = -2;

  /** A search is not atomic, and can miss an entry that is free now here and now there. */
  private static final int SLICES_PER_SEARCH = 16;

  final long identity;
  final long signature;

  /** The entry whose gate may name the thread although it has no hold there. */
  int gate = NO_ENTRY;

  /** The read hold that may be listed although it counts nothing. */
  KeyReaders.@Nullable Hold hold;

  /** The last read hold that was dropped, for the next to use. */
  KeyReaders.@Nullable Hold spare;

  /** The read hold that was listed last. */
  private KeyReaders.@Nullable Hold latest;

  /** The entry that the last try found busy. */
  int busy = NO_ENTRY;

  private final Keys keys;
  private final Ownership own;
  private final Words words;
  private final Host host;
  private final Entries entries;
  private final long[] name;

  private boolean sawMaker;

  /** The entry that this try has made. A reservation there is a late one, for its former key. */
  private int made = NO_ENTRY;

  Attempt(Keys keys, Ownership own) {
    this.keys = keys;
    this.own = own;
    this.words = keys.file.words();
    this.host = keys.file.host();
    this.entries = keys.entries;
    this.identity = own.identity();
    this.signature = KeyEntry.signatureOf(identity, own.thread().getId());
    this.name = Text.encode(own.thread().getName(), MemberRecord.THREAD_NAME_BYTES);
  }

  /**
   * Tries once, for a thread that has no hold of the key. A free entry can go to another key at any
   * step, so a reservation or a reader counts only if the entry is still the key's afterwards.
   *
   * @param polite whether to heed a reservation that is older than {@code ticket}
   * @param probe whether to find out if those in the way are alive
   */
  int run(Key key, boolean reader, boolean polite, long ticket, boolean probe) {
    if (reader) {
      // It can take long, so it must not fall between the look at a gate and the setting of a bit.
      keys.readers.enrol();
    }
    made = NO_ENTRY;
    while (true) {
      int entry = keys.index.find(key);
      if (entry == NO_ENTRY) {
        if (!tryMake(key) && !makeRoom(key)) {
          return FULL;
        }
        continue;
      }
      long seen = entries.gate(entry);
      if (!KeyGate.isPublished(seen) || !Entries.isOf(words, entry, key)) {
        continue;
      }
      busy = entry;
      if (KeyGate.isHeld(seen)) {
        // Another thread may be quicker to evict a dead holder.
        if (!probe || (!keys.evictIfDead(entry, seen) && KeyGate.isHeld(entries.gate(entry)))) {
          return BUSY;
        }
      } else if (entry != made
          && keys.reservations.holdsBack(entry, ticket, reader, polite && probe)
          && polite) {
        // One that overtakes has asked as well, since that clears a reservation that has lapsed.
        if (Entries.isOf(words, entry, key)) {
          return BUSY;
        }
      } else if (reader) {
        if (tryRead(entry, seen, key)) {
          return TAKEN;
        }
      } else if (KeyGate.isRead(seen) && keys.readers.any(entry, probe)) {
        if (Entries.isOf(words, entry, key)) {
          return BEING_READ;
        }
      } else {
        gate = entry;
        if (entries.tryTake(entry, seen, identity) && accept(entry, key)) {
          return TAKEN;
        }
      }
    }
  }

  /** Follows the CAS that took a gate. An idle value has too few bits to tell all keys apart. */
  boolean accept(int entry, Key key) {
    if (!Entries.isOf(words, entry, key)) {
      gate = entry;
      keys.file.requireIntact();
      undo();
      return false;
    }
    if (words.get(KeyEntry.signature(entry)) != signature) {
      sign(entry);
    }
    return true;
  }

  /** Lists a read hold that counts nothing yet. */
  KeyReaders.Hold beginRead(int entry) {
    keys.readers.enrol();
    KeyReaders.Hold next = spare == null ? new KeyReaders.Hold(own) : spare;
    spare = null;
    next.entry = entry;
    hold = next;
    latest = next;
    keys.readers.add(next);
    return next;
  }

  /** The thread's read holds of an entry. The latest need no search among the other readers'. */
  KeyReaders.@Nullable Hold readHoldOf(int entry) {
    KeyReaders.Hold known = latest;
    return known != null && known.entry == entry && known.count > 0
        ? known
        : keys.readers.find(entry, own);
  }

  /** Gives back whatever the thread has and has not confirmed. It can be repeated. */
  void undo() {
    KeyReaders.Hold unconfirmed = hold;
    if (unconfirmed != null) {
      keys.readers.drop(unconfirmed);
      spare = unconfirmed;
      hold = null;
    }
    if (gate != NO_ENTRY) {
      entries.release(gate, identity, keys.readers.find(gate, own) != null);
      gate = NO_ENTRY;
    }
  }

  private boolean tryRead(int entry, long seen, Key key) {
    beginRead(entry);
    if (entries.tryStamp(entry, seen) && Entries.isOf(words, entry, key)) {
      return true;
    }
    undo();
    return false;
  }

  /** Returns false if no entry could be had. If it returns true, the key has probably got one. */
  private boolean tryMake(Key key) {
    // A file that has been cut off reads as an empty table.
    keys.file.requireIntact();
    int entry = claim();
    if (entry == NO_ENTRY) {
      return false;
    }
    keys.index.remove(entry);
    entries.describe(entry, key);
    if (keys.index.add(entry, key) && entries.tryPublish(entry, identity, key)) {
      gate = NO_ENTRY;
      key.entry = entry;
      made = entry;
    } else {
      undo();
    }
    return true;
  }

  /** Takes back what the dead have, and searches on for a moment: longer if a maker may give up. */
  private boolean makeRoom(Key key) {
    keys.owners.resolveEnded();
    keys.readers.probeAll();
    Tuning tuning = Tuning.SHARED_CORES;
    long start = host.nanoTime();
    while (true) {
      // The clock is read first, so a thread that is pre-empted still has a search to come.
      long elapsed = host.nanoTime() - start;
      sawMaker = false;
      if (keys.index.find(key) != NO_ENTRY || tryMake(key)) {
        return true;
      }
      if (elapsed >= (sawMaker ? tuning.stallNanos() : tuning.sliceNanos() / SLICES_PER_SEARCH)) {
        return keys.index.find(key) != NO_ENTRY;
      }
      host.pause();
    }
  }

  private int claim() {
    int count = keys.region.entries();
    int index = keys.hand;
    for (int left = count; left > 0; left--) {
      int entry = keys.region.entry(index);
      index = index + 1 == count ? 0 : index + 1;
      long seen = entries.gate(entry);
      if (GateWord.has(seen, KeyGate.MAKING)) {
        sawMaker = true;
        keys.evictIfDead(entry, seen);
      } else if (isUnused(entry, seen)) {
        gate = entry;
        if (entries.tryClaim(entry, seen, identity)) {
          keys.hand = index;
          return entry;
        }
        sawMaker = true;
      }
    }
    return NO_ENTRY;
  }

  /** Even under an idle gate a bit counts here: its reader may have stopped on the way in. */
  private boolean isUnused(int entry, long seen) {
    return !GateWord.isHeld(seen)
        && !GateWord.has(seen, KeyGate.MARKED)
        && !keys.readers.any(entry, false)
        && !keys.reservations.holdsBack(entry, KeyTicket.NONE, false, false);
  }

  private void sign(int entry) {
    words.setRelease(KeyEntry.signature(entry), 0);
    words.setRelease(KeyEntry.pid(entry), words.get(MemberRecord.pid(keys.parts.slot())));
    words.setRelease(KeyEntry.threadId(entry), own.thread().getId());
    Text.write(words, KeyEntry.threadName(entry), name);
    words.setRelease(KeyEntry.signature(entry), signature);
  }
}

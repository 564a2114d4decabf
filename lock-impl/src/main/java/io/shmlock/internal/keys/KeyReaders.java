package io.shmlock.internal.keys;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.ownership.Owners;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.KeyEntry;
import io.shmlock.layout.KeyMember;
import io.shmlock.layout.KeyRegion;
import io.shmlock.layout.Words;
import org.jspecify.annotations.Nullable;

/**
 * The readers of keys. An entry has a bit for each member, which is set while that member has a
 * {@link Hold} of the entry, whatever its key. Nobody clears another's bit. A dead member's are
 * ignored, and the slot's next tenant clears them before it says that they are its own.
 */
final class KeyReaders {
  private static final int MOST_SHELVES = 1 << 14;
  private static final int ENTRIES_PER_SHELF = 16;

  /** One thread's read holds of one entry. It has none while it is on its way in or out. */
  static final class Hold {
    final Ownership owner;
    int entry;
    int count;
    private @Nullable Hold previous;
    private @Nullable Hold next;

    Hold(Ownership owner) {
      this.owner = owner;
    }
  }

  /** Its monitor guards its list, and this member's bits in the entries that fall on it. */
  private static final class Shelf {
    @Nullable Hold first;
  }

  private final SharedFile file;
  private final Words words;
  private final KeyRegion region;
  private final Entries entries;
  private final Owners owners;
  private final Member member;
  private final int slot;
  private final Shelf[] shelves;

  private volatile boolean enrolled;

  KeyReaders(SharedFile file, KeyRegion region, Entries entries, Owners owners, Member member) {
    this.file = file;
    this.words = file.words();
    this.region = region;
    this.entries = entries;
    this.owners = owners;
    this.member = member;
    this.slot = member.slot();
    this.shelves = new Shelf[Math.min(MOST_SHELVES, region.entries() / ENTRIES_PER_SHELF + 1)];
    for (int i = 0; i < shelves.length; i++) {
      shelves[i] = new Shelf();
    }
  }

  /** Makes the slot's bits this member's. It must have returned before any hold is made. */
  void enrol() {
    if (!enrolled) {
      takeOverBits();
    }
  }

  /** Lists a hold and sets the bit. If it throws, {@link #drop} must follow. */
  void add(Hold hold) {
    Shelf shelf = shelfOf(hold.entry);
    synchronized (shelf) {
      Hold next = shelf.first;
      hold.next = next;
      shelf.first = hold;
      if (next != null) {
        next.previous = hold;
      }
      setBit(hold.entry, true);
    }
  }

  /** Takes a hold off the list, and clears the bit after the last. It can be repeated. */
  void drop(Hold hold) {
    Shelf shelf = shelfOf(hold.entry);
    boolean last = true;
    synchronized (shelf) {
      for (Hold each = shelf.first; each != null && last; each = each.next) {
        last = each == hold || each.entry != hold.entry;
      }
      if (last) {
        setBit(hold.entry, false);
      }
      Hold previous = hold.previous;
      Hold next = hold.next;
      if (shelf.first == hold) {
        shelf.first = next;
      } else if (previous != null) {
        previous.next = next;
      }
      if (next != null) {
        next.previous = previous;
      }
      hold.previous = null;
      hold.next = null;
    }
    if (last) {
      entries.ring(hold.entry);
    }
  }

  /** A thread's holds of an entry, if it has any. */
  @Nullable Hold find(int entry, Ownership owner) {
    if (!enrolled) {
      return null;
    }
    Shelf shelf = shelfOf(entry);
    synchronized (shelf) {
      Hold hold = shelf.first;
      while (hold != null && (hold.entry != entry || hold.owner != owner || hold.count == 0)) {
        hold = hold.next;
      }
      return hold;
    }
  }

  /** Drops the holds of a thread that has ended, and returns how many keys it read. */
  int dropAll(Ownership owner) {
    int keys = 0;
    for (int i = 0; enrolled && i < shelves.length; i++) {
      for (Hold hold = firstOf(shelves[i], owner);
          hold != null;
          hold = firstOf(shelves[i], owner)) {
        drop(hold);
        keys++;
      }
    }
    return keys;
  }

  /**
   * Tells whether an entry has a reader that may be alive. The caller has read the gate before.
   *
   * @param probe whether to ask the kernel, or to go by the deaths that are known
   */
  boolean any(int entry, boolean probe) {
    if (probe && enrolled) {
      resolveEnded(entry);
    }
    int capacity = file.layout().capacity();
    int reader = KeyEntry.nextReader(words, entry, 0, capacity);
    // The bit is read again, since the slot's next tenant may have cleared it and be the live one.
    while (reader >= 0 && !(mayLive(reader, probe) && hasBit(entry, reader))) {
      reader = KeyEntry.nextReader(words, entry, reader + 1, capacity);
    }
    return reader >= 0;
  }

  /** Makes the death of every member that has read known. */
  void probeAll() {
    for (int other = Header.slotsUsed(words, file.layout()) - 1; other >= 0; other--) {
      mayLive(other, true);
    }
  }

  private boolean mayLive(int reader, boolean probe) {
    int offset = KeyMember.reader(region.memberPage(reader));
    long tenant = words.get(offset);
    if (!GateWord.isIncarnation(tenant)) {
      return false;
    }
    if (!probe || file.host().isAlive(reader, tenant)) {
      return true;
    }
    words.compareAndSet(offset, tenant, KeyMember.READER_GONE);
    return false;
  }

  private void resolveEnded(int entry) {
    Shelf shelf = shelfOf(entry);
    Hold hold;
    do {
      synchronized (shelf) {
        hold = shelf.first;
        while (hold != null && (hold.entry != entry || hold.owner.thread().isAlive())) {
          hold = hold.next;
        }
      }
    } while (hold != null && owners.resolveIfEnded(hold.owner));
  }

  private synchronized void takeOverBits() {
    if (!enrolled) {
      file.requireIntact();
      int offset = KeyMember.reader(region.memberPage(slot));
      if (words.get(offset) != KeyMember.NEVER_READ) {
        for (int index = 0; index < region.entries(); index++) {
          setBit(region.entry(index), false);
        }
      }
      words.set(offset, member.incarnation());
      enrolled = true;
    }
  }

  private boolean hasBit(int entry, int reader) {
    return GateWord.has(words.get(KeyEntry.readers(entry, reader)), KeyEntry.readerBit(reader));
  }

  private void setBit(int entry, boolean set) {
    if (hasBit(entry, slot) != set) {
      long bit = KeyEntry.readerBit(slot);
      words.getAndAdd(KeyEntry.readers(entry, slot), set ? bit : -bit);
    }
  }

  private static @Nullable Hold firstOf(Shelf shelf, Ownership owner) {
    synchronized (shelf) {
      Hold hold = shelf.first;
      while (hold != null && hold.owner != owner) {
        hold = hold.next;
      }
      return hold;
    }
  }

  private Shelf shelfOf(int entry) {
    return shelves[region.indexOf(entry) % shelves.length];
  }
}

package io.shmlock.internal.ownership;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds a thread's record in a few loads. Unlike a ThreadLocal it can be listed, and leaves nothing
 * behind in the threads when the lock is closed.
 *
 * <p>The table is open-addressed and at most half full. A thread adds its own record, no record
 * moves within an array, and no slot on the way to one is emptied. So a search needs no lock. It
 * may miss the new record of another thread. One thread writes at a time.
 */
final class ThreadTable {
  private static final int MIN_LENGTH = 16;

  /** So many slots are cheap enough to look at in each of the janitor's rounds. */
  private static final int SAMPLE_LENGTH = 256;

  /** A rebuilt table is at most a quarter full, so that rebuilds are rare. */
  private static final int SPARSENESS = 4;

  /** The multiplier of Fibonacci hashing. */
  private static final int GOLDEN_RATIO = 0x9E37_79B9;

  private volatile @Nullable Ownership[] table = new Ownership[MIN_LENGTH];
  private int size;
  private int nextSample;

  @Nullable Ownership find(Thread thread) {
    @Nullable Ownership[] slots = table;
    int mask = slots.length - 1;
    for (int index = home(thread.getId(), mask); ; index = (index + 1) & mask) {
      // Read once: a gap may be another thread's record a moment later, and the reverse.
      Ownership record = slots[index];
      if (record == null || record.thread() == thread) {
        return record;
      }
    }
  }

  /** Finds the record with an identity, if its thread has this id. */
  @Nullable Ownership find(long threadId, long identity) {
    @Nullable Ownership[] slots = table;
    int mask = slots.length - 1;
    for (int index = home(threadId, mask); ; index = (index + 1) & mask) {
      Ownership record = slots[index];
      if (record == null || record.identity() == identity) {
        return record;
      }
    }
  }

  /** The records and the gaps between them, to be read without allocating. */
  @Nullable Ownership[] slots() {
    return table;
  }

  /** Tells whether it must be rebuilt before the next {@link #add}. */
  boolean isFull() {
    return 2 * (size + 1) > table.length;
  }

  boolean isSmall() {
    return table.length <= SAMPLE_LENGTH;
  }

  /** Tells whether a small table has an ended thread, or half of a large one's next sample has. */
  boolean isWorthSweeping() {
    @Nullable Ownership[] slots = table;
    int live = 0;
    int ended = 0;
    for (int i = Math.min(slots.length, SAMPLE_LENGTH); i > 0; i--) {
      Ownership record = slots[nextSample++ & (slots.length - 1)];
      if (record != null && record.thread().isAlive()) {
        live++;
      } else if (record != null) {
        ended++;
      }
    }
    return ended > 0 && (isSmall() || ended >= live);
  }

  void add(Ownership record) {
    insert(record, table);
    size++;
  }

  /** Removes a record, unless the way to another leads over it. */
  void removeIfNotInTheWay(Ownership record) {
    @Nullable Ownership[] slots = table;
    int mask = slots.length - 1;
    int place = -1;
    for (int index = home(record, mask); slots[index] != null; index = (index + 1) & mask) {
      if (slots[index] == record) {
        place = index;
      } else if (place >= 0
          && ((index - home(slots[index], mask)) & mask) >= ((index - place) & mask)) {
        return;
      }
    }
    if (place >= 0) {
      slots[place] = null;
      size--;
    }
  }

  void rebuild(List<Ownership> records) {
    int count = records.size();
    int length = MIN_LENGTH;
    while (length < SPARSENESS * count) {
      length *= 2;
    }
    @Nullable Ownership[] slots = new Ownership[length];
    for (Ownership record : records) {
      insert(record, slots);
    }
    size = count;
    table = slots;
  }

  private static void insert(Ownership record, @Nullable Ownership[] slots) {
    int mask = slots.length - 1;
    int index = home(record, mask);
    while (slots[index] != null) {
      index = (index + 1) & mask;
    }
    slots[index] = record;
  }

  /** Where the way to a record starts. Consecutive ids in consecutive slots would make it long. */
  static int home(long threadId, int mask) {
    return ((int) threadId * GOLDEN_RATIO) >>> Integer.numberOfLeadingZeros(mask);
  }

  private static int home(Ownership record, int mask) {
    return home(record.thread().getId(), mask);
  }
}

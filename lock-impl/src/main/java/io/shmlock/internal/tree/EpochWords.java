package io.shmlock.internal.tree;

import io.shmlock.layout.Header;
import io.shmlock.layout.TreeWord;
import io.shmlock.layout.Words;

/**
 * The paper's registers and CAS objects, as one passage sees them in one epoch.
 *
 * <p>A word with another tag is older, and reads as its initial value, as long as the passage's
 * epoch is the file's. Otherwise the passage is lost. Every write is a CAS from a word that passed
 * this test, so a process that resumes epochs later cannot touch what a newer epoch wrote.
 */
final class EpochWords {
  private final Words words;
  private long epoch;

  EpochWords(Words words) {
    this.words = words;
  }

  void enter(long epoch) {
    this.epoch = epoch;
  }

  long epoch() {
    return epoch;
  }

  void requireCurrent() {
    if (words.get(Header.EPOCH) != epoch) {
      throw PassageLost.RENEWED;
    }
  }

  long get(int offset) {
    return TreeWord.value(getTagged(offset), epoch);
  }

  /** Writes a register that one process writes at a time, so only a stale writer forces a retry. */
  void set(int offset, long value) {
    long word = TreeWord.of(epoch, value);
    long seen = getTagged(offset);
    while (seen != word && !words.compareAndSet(offset, seen, word)) {
      seen = getTagged(offset);
    }
  }

  /** Reads before it CASes, since a failed CAS would cost a cache miss. */
  boolean compareAndSet(int offset, long expected, long value) {
    while (true) {
      long seen = getTagged(offset);
      if (TreeWord.value(seen, epoch) != expected) {
        return false;
      }
      if (words.compareAndSet(offset, seen, TreeWord.of(epoch, value))) {
        return true;
      }
      if (TreeWord.belongsTo(seen, epoch)) {
        return false;
      }
    }
  }

  /** Reads a word, and gives it this epoch's tag if it lacks it. */
  long adopt(int offset) {
    long seen = getTagged(offset);
    while (!TreeWord.belongsTo(seen, epoch)) {
      words.compareAndSet(offset, seen, TreeWord.of(epoch, TreeWord.INITIAL));
      seen = getTagged(offset);
    }
    return TreeWord.value(seen, epoch);
  }

  /** A CAS in one shared step, on a word that has been {@linkplain #adopt adopted}. */
  boolean compareAndSetAdopted(int offset, long expected, long value) {
    return words.compareAndSet(offset, TreeWord.of(epoch, expected), TreeWord.of(epoch, value));
  }

  private long getTagged(int offset) {
    long word = words.get(offset);
    if (!TreeWord.belongsTo(word, epoch)) {
      requireCurrent();
    }
    return word;
  }
}

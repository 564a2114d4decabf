package io.shmlock.internal.tree;

import io.shmlock.layout.PawnSetWord;

/**
 * The paper's single-fast-multi-slow universal construction, for an object whose state fits a word.
 * One process at a time performs fast operations, in O(1) steps, because slow ones help it first.
 */
final class UniversalConstruction {
  /** What {@link #performFast} returns when a later fast operation has replaced its result. */
  static final int OVERTAKEN = -1;

  /** What {@link #performSlow} returns when it has used up its attempts. */
  static final int EXHAUSTED = -2;

  /** The sequential type: the paper's f. */
  interface Type {
    int nextState(int state, int kind, int argument);

    int result(int state, int kind, int argument);
  }

  private final EpochWords words;
  private final Type type;
  private final int object;
  private final int announcement;

  /** The number of this process's last fast operation. */
  private int number;

  UniversalConstruction(EpochWords words, Type type, int object, int announcement) {
    this.words = words;
    this.type = type;
    this.object = object;
    this.announcement = announcement;
  }

  /**
   * Performs an operation. The previous fast operation must have taken effect, but need not have
   * returned: the paper overlooks that case, in which the earlier caller gets {@link #OVERTAKEN}.
   */
  int performFast(int kind, int argument) {
    long before = words.get(object);
    number = PawnSetWord.nextCount(before);
    words.set(announcement, PawnSetWord.announcement(kind, argument, number));
    if (!help()) {
      help();
    }
    long after = words.get(object);
    if (PawnSetWord.count(after) == PawnSetWord.count(before)) {
      throw PassageLost.DAMAGED;
    }
    return isOwn(after) ? PawnSetWord.result(after) : OVERTAKEN;
  }

  /** Tells whether this process's last fast operation is still the latest. */
  boolean isLatest() {
    return isOwn(words.get(object));
  }

  /** Performs an operation, unless the word changes under each of so many attempts. */
  int performSlow(int kind, int argument, int attempts) {
    for (int attempt = 0; attempt < attempts; attempt++) {
      long seen = words.get(object);
      int state = PawnSetWord.cells(seen);
      int next = type.nextState(state, kind, argument);
      if (next == state) {
        return type.result(state, kind, argument);
      }
      help();
      long updated = PawnSetWord.of(next, PawnSetWord.result(seen), PawnSetWord.count(seen));
      if (words.compareAndSet(object, seen, updated)) {
        return type.result(state, kind, argument);
      }
    }
    return EXHAUSTED;
  }

  /** The count of fast operations, which moves whenever a contended node changes hands. */
  int count() {
    return PawnSetWord.count(words.get(object));
  }

  /** Applies the announced operation if it is pending. Returns false if it lost a race to. */
  private boolean help() {
    long seen = words.get(object);
    long announced = words.get(announcement);
    int next = PawnSetWord.nextCount(seen);
    if (PawnSetWord.count(announced) != next) {
      return true;
    }
    int state = PawnSetWord.cells(seen);
    int kind = PawnSetWord.kind(announced);
    int argument = PawnSetWord.argument(announced);
    long updated =
        PawnSetWord.of(
            type.nextState(state, kind, argument), type.result(state, kind, argument), next);
    return words.compareAndSet(object, seen, updated);
  }

  private boolean isOwn(long value) {
    return PawnSetWord.count(value) == number;
  }
}

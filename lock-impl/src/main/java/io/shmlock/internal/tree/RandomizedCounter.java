package io.shmlock.internal.tree;

import io.shmlock.layout.Host;

/** The paper's RCASCounter with k = 2: a counter whose increment guesses the value it will find. */
final class RandomizedCounter {
  static final int MAX = 2;

  /** What {@link #increment} returns for a wrong guess. */
  static final int FAILED = -1;

  private final EpochWords words;
  private final Host host;
  private final int offset;

  RandomizedCounter(EpochWords words, Host host, int offset) {
    this.words = words;
    this.host = host;
    this.offset = offset;
  }

  /**
   * Adds one unless the counter is at {@link #MAX}, and returns the value it had. Two times in
   * three it changes nothing and returns {@link #FAILED}.
   */
  int increment() {
    // The word is tagged before the roll, so that one step alone follows the roll. The analysis
    // needs that: the scheduler must not learn the guess before it is tried.
    checked(words.adopt(offset));
    int guess = host.roll(MAX + 1);
    boolean right =
        guess == MAX ? read() == MAX : words.compareAndSetAdopted(offset, guess, guess + 1);
    return right ? guess : FAILED;
  }

  boolean compareAndSet(int expected, int value) {
    return words.compareAndSet(offset, expected, value);
  }

  int read() {
    return checked(words.get(offset));
  }

  private static int checked(long value) {
    if (value > MAX) {
      throw PassageLost.DAMAGED;
    }
    return (int) value;
  }
}

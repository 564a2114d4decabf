package io.shmlock.internal.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AppetiteTest {
  private static final long MILLISECOND = 1_000_000;

  private final Appetite appetite = new Appetite();

  @BeforeEach
  void beginsModest() {
    assertThat(appetite.isGreedy(0, 0)).isFalse();
  }

  @Test
  void aThreadThatWorksBetweenPassagesIsNotGreedy() {
    assertThat(appetite.isGreedy(MILLISECOND, 2_000)).isFalse();
  }

  @Test
  void aThreadIsGreedyOnlyWhileItDoesNothingElse() {
    assertThat(appetite.isGreedy(MILLISECOND, 50_000)).isTrue();
    assertThat(appetite.isGreedy(2 * MILLISECOND, 50_010)).isFalse();
  }

  @Test
  void timeSpentWaitingDoesNotMakeAThreadModest() {
    appetite.waited(99 * MILLISECOND);
    assertThat(appetite.isGreedy(100 * MILLISECOND, 50_000)).isTrue();
  }

  @Test
  void anotherThreadsPassagesDoNotMakeAThreadGreedy() {
    appetite.forget();
    assertThat(appetite.isGreedy(MILLISECOND, 50_000)).isFalse();
  }
}

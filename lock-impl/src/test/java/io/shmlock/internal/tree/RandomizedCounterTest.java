package io.shmlock.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import org.junit.jupiter.api.Test;

class RandomizedCounterTest {
  private final HeapFile heap = new HeapFile(2);
  private final RandomizedCounter counter =
      new RandomizedCounter(new EpochWords(heap), heap, heap.file.layout().root().counter());

  @Test
  void onlyTheRightGuessIncrementsAndTheCounterStopsAtTwo() {
    for (int value = 0; value <= 2; value++) {
      for (int guess = 0; guess <= 2; guess++) {
        assertThat(counter.compareAndSet(counter.read(), value)).isTrue();
        heap.rolls.add(guess);
        boolean right = guess == value;
        assertThat(counter.increment()).isEqualTo(right ? value : RandomizedCounter.FAILED);
        assertThat(counter.read()).isEqualTo(right ? Math.min(2, value + 1) : value);
      }
    }
  }

  @Test
  void aCompareAndSetFromAnotherValueChangesNothing() {
    assertThat(counter.compareAndSet(1, 2)).isFalse();
    assertThat(counter.read()).isZero();
  }
}

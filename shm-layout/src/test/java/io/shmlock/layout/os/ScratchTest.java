package io.shmlock.layout.os;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A buffer has one borrower at a time, and comes back. */
class ScratchTest {
  @Test
  void thePoolGrowsToTheMostThatWereBorrowedAtOnce() {
    List<Scratch> first = borrowAndReturn(2 * Scratch.INITIAL_POOL);
    List<Scratch> second = borrowAndReturn(Scratch.INITIAL_POOL + Scratch.INITIAL_POOL / 2);

    assertThat(first).doesNotHaveDuplicates().containsAll(second);
  }

  @Test
  void threadsNeverShareABuffer() {
    long overwritten = LongStream.range(0, 2_000_000).parallel().filter(this::isLost).count();

    assertThat(overwritten).isZero();
  }

  private boolean isLost(long mark) {
    try (Scratch scratch = Scratch.borrow()) {
      scratch.words[0] = mark;
      Scratch.borrow().close();
      return scratch.words[0] != mark;
    }
  }

  private static List<Scratch> borrowAndReturn(int count) {
    List<Scratch> borrowed = Stream.generate(Scratch::borrow).limit(count).toList();
    borrowed.forEach(Scratch::close);
    return borrowed;
  }
}

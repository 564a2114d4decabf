package io.shmlock.layout.os;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A slot is in one thread's list until the kernel is done with it. */
class RobustListSlotTest {
  @BeforeEach
  void startWithoutSpentSlots() {
    assumeTrue(RobustMutex.AVAILABLE, "needs glibc and pages of 4 KiB");
    RobustListSlot.sweep();
  }

  @Test
  void theSlotOfALiveThreadServesThatThreadAgainAndNoOther() throws Exception {
    RobustListSlot own = takeAndGiveBack();

    assertThat(inThreadThatEnds(RobustListSlotTest::takeAndGiveBack)).isNotSameAs(own);
    assertThat(takeAndGiveBack()).isSameAs(own);
  }

  @Test
  void theSlotOfAThreadThatHasEndedPassesToTheNextAndNamesIt() throws Exception {
    RobustListSlot first = inThreadThatEnds(RobustListSlotTest::takeAndGiveBack);

    List<RobustListSlot> taken = inThreadThatEnds(RobustListSlotTest::takeAllAndGiveBack);

    assertThat(taken).contains(first).hasSize(RobustListSlot.MAX_PER_THREAD);
  }

  @Test
  void aThreadWithAFullListDoesNotKeepAnotherFromFillingItsOwn() throws Exception {
    assertThat(inThreadThatEnds(RobustListSlotTest::fillTwoLists))
        .doesNotHaveDuplicates()
        .hasSize(2 * RobustListSlot.MAX_PER_THREAD);
  }

  @Test
  void aStackOverflowAtAnyCallLosesNoSlot() throws Exception {
    List<RobustListSlot> spent = inThreadThatEnds(RobustListSlotTest::takeAllAndGiveBack);

    for (int thread = 0; thread < 3; thread++) {
      inThreadThatEnds(RobustListSlotTest::takeWithLeastStack).giveBack();
    }

    assertThat(inThreadThatEnds(RobustListSlotTest::fillTwoLists)).containsAll(spent);
  }

  @SuppressWarnings("InfiniteRecursion") // It tries again at each frame on the way back.
  private static RobustListSlot takeWithLeastStack() {
    try {
      return takeWithLeastStack();
    } catch (StackOverflowError e) {
      return RobustListSlot.take();
    }
  }

  private static List<RobustListSlot> fillTwoLists() throws Exception {
    List<RobustListSlot> both = takeAllAndGiveBack();
    both.addAll(inThreadThatEnds(RobustListSlotTest::takeAllAndGiveBack));
    return both;
  }

  private static RobustListSlot takeAndGiveBack() {
    RobustListSlot slot = Objects.requireNonNull(RobustListSlot.take());
    slot.giveBack();
    return slot;
  }

  private static List<RobustListSlot> takeAllAndGiveBack() {
    List<RobustListSlot> taken = new ArrayList<>();
    for (RobustListSlot slot = RobustListSlot.take(); slot != null; slot = RobustListSlot.take()) {
      assertThat(slot.threadId()).isEqualTo(ThisProcess.threadId());
      assertThat(taken).hasSizeLessThan(RobustListSlot.MAX_PER_THREAD);
      taken.add(slot);
    }
    taken.forEach(RobustListSlot::giveBack);
    return taken;
  }

  /** Returns once the kernel has walked the thread's list. */
  private static <T> T inThreadThatEnds(Callable<T> work) throws Exception {
    FutureTask<Integer> id = new FutureTask<>(ThisProcess::threadId);
    FutureTask<T> result = new FutureTask<>(work);
    new Thread(() -> List.of(id, result).forEach(Runnable::run)).start();
    int threadId = id.get();
    await().until(() -> ThisProcess.isGone(threadId));
    return result.get();
  }
}

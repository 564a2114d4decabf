package io.shmlock.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.layout.NodeRecord;
import org.junit.jupiter.api.Test;

/** Runs the construction on fetch-and-add, which shows a lost or doubled operation at once. */
class UniversalConstructionTest {
  private static final int ADD = 0;

  private final HeapFile heap = new HeapFile(2);
  private final NodeRecord node = heap.file.layout().root();
  private final UniversalConstruction fast = process();
  private final UniversalConstruction slow = process();
  private int slowAdds;

  @Test
  void fastAndSlowOperationsFollowTheSequentialType() {
    assertThat(fast.performFast(ADD, 2)).isZero();
    assertThat(slow.performSlow(ADD, 3, 1)).isEqualTo(2);
    assertThat(fast.performFast(ADD, 1)).isEqualTo(5);
    assertThat(slow.performSlow(ADD, 0, 1)).isEqualTo(6);
  }

  @Test
  void aFastOperationTakesEffectOnceInBoundedStepsThoughSlowOnesCutInBeforeEveryCas() {
    heap.beforeCas(
        offset -> {
          assertThat(slow.performSlow(ADD, 1, 2)).isNotNegative();
          slowAdds++;
        });
    heap.steps = 0;
    int result = fast.performFast(ADD, 4);
    assertThat(heap.steps).isLessThanOrEqualTo(10);
    assertThat(result).as("one add came before the announcement, and the next helped").isOne();
    assertThat(slow.performSlow(ADD, 0, 1)).isEqualTo(4 + slowAdds);
  }

  @Test
  void aSlowOperationThatAlwaysLosesSaysSoAndHasNoEffect() {
    heap.beforeCas(offset -> fast.performFast(ADD, 1));
    assertThat(slow.performSlow(ADD, 4, 3)).isEqualTo(UniversalConstruction.EXHAUSTED);
    assertThat(slow.performSlow(ADD, 0, 1)).isEqualTo(3);
  }

  private UniversalConstruction process() {
    UniversalConstruction.Type fetchAndAdd =
        new UniversalConstruction.Type() {
          @Override
          public int nextState(int state, int kind, int argument) {
            return state + argument;
          }

          @Override
          public int result(int state, int kind, int argument) {
            return state;
          }
        };
    return new UniversalConstruction(
        new EpochWords(heap), fetchAndAdd, node.pawnSet(), node.announcement());
  }
}

package io.shmlock.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Layout;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

class TreeTest {
  private final HeapFile heap = new HeapFile(64);
  private final Layout layout = heap.file.layout();
  private final Tree first = leaf(0);

  @Test
  void aNeighbourIsHandedTheWholePathAtTheLowestNode() {
    lock(first, List.of(0, 0, 0), Wait.NEVER);
    Tree neighbour = leaf(1);
    assertThat(lock(neighbour, List.of(1), this::firstReleases)).isTrue();
    assertThat(counters(1)).containsExactly(2, 1, 1);
    neighbour.release();
    assertThat(counters(1)).containsOnly(0);
  }

  @Test
  void aMemberOfAnotherSubtreeWaitsAtTheRoot() {
    lock(first, List.of(0, 0, 0), Wait.NEVER);
    assertThat(lock(leaf(63), List.of(0, 0, 1), this::firstReleases)).isTrue();
    assertThat(counters(0)).containsExactly(0, 0, 2);
  }

  @Test
  void anAbortReleasesTheNodesWonSoFar() {
    lock(first, List.of(0, 0, 0), Wait.NEVER);
    assertThat(lock(leaf(63), List.of(0, 0, 1), () -> true)).isFalse();
    first.release();
    assertThat(counters(63)).containsOnly(0);
  }

  @Test
  void aRenewalEndsAWaitAndFreesTheTree() {
    lock(first, List.of(0, 0, 0), Wait.NEVER);
    assertThatThrownBy(() -> lock(leaf(1), List.of(1), () -> !Tree.renew(heap.file, 0)))
        .isSameAs(PassageLost.RENEWED);
    assertThat(leaf(1).lock(1, heap.waitUnless(Wait.NEVER))).isTrue();
  }

  private boolean firstReleases() {
    first.release();
    return false;
  }

  private boolean lock(Tree tree, List<Integer> guesses, BooleanSupplier abort) {
    heap.rolls.addAll(guesses);
    return tree.lock(0, heap.waitUnless(abort));
  }

  private long[] counters(int member) {
    long[] counters = new long[layout.height()];
    for (int level = 1; level <= layout.height(); level++) {
      counters[level - 1] = heap.get(layout.node(level, layout.nodeIndex(member, level)).counter());
    }
    return counters;
  }

  private Tree leaf(int member) {
    return new Tree(heap.file, member, (epoch, level, progress) -> {});
  }
}

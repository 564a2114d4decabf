package io.shmlock.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.internal.HeapFile;
import io.shmlock.layout.Header;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EpochWordsTest {
  private final HeapFile heap = new HeapFile(2);
  private final int word = heap.file.layout().root().sync1();
  private final EpochWords older = new EpochWords(heap);
  private final EpochWords newer = new EpochWords(heap);

  @ParameterizedTest
  @ValueSource(longs = {0, (1 << 24) - 1, Long.MAX_VALUE, -1})
  void aNewEpochStartsAfreshAndTheOldOneCannotTouchIt(long epoch) {
    heap.set(Header.EPOCH, epoch);
    older.enter(epoch);
    older.set(word, 5);
    assertThat(Tree.renew(heap.file, epoch)).isTrue();
    assertThat(Tree.renew(heap.file, epoch)).isFalse();
    newer.enter(epoch + 1);

    assertThat(newer.get(word)).isZero();
    assertThat(newer.compareAndSet(word, 5, 6)).isFalse();
    assertThat(newer.compareAndSet(word, 0, 7)).isTrue();
    assertThatThrownBy(() -> older.set(word, 9)).isSameAs(PassageLost.RENEWED);
    assertThat(newer.get(word)).isEqualTo(7);
  }

  @Test
  void aStaleWriterDoesNotFailACompareAndSetOfTheNewEpoch() {
    Tree.renew(heap.file, 0);
    newer.enter(1);
    heap.beforeCas(offset -> older.set(word, 3));
    assertThat(newer.compareAndSet(word, 0, 7)).isTrue();
    assertThat(newer.get(word)).isEqualTo(7);
  }
}

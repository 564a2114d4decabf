package io.shmlock.internal.queue;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.MemberRecord;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class UseWatchTest {
  private static final int USER = 1;
  private static final long HELD = GateWord.identity(USER, 1, GateWord.NO_TOKEN);
  private static final long FREE = GateWord.free(1);

  private final HeapFile heap = new HeapFile(2);
  private final UseWatch watch = new UseWatch(heap.file);

  @BeforeEach
  void begin() {
    watch.begin();
  }

  @Test
  void aFreeGateIsInUseOnlyWhileItsLastHolderPassesQuickly() {
    assertThat(watch.isInUse(HELD)).isTrue();

    assertThat(isInUseAfterNapWith(5_000)).isTrue();
    assertThat(isInUseAfterNapWith(50)).isFalse();
    assertThat(isInUseAfterNapWith(0)).isFalse();
  }

  @Test
  void aNewHeadThatSeesNoHolderStopsDeferringAfterTwoNaps() {
    watch.isInUse(HELD);
    watch.begin();

    assertThat(Stream.generate(() -> isInUseAfterNapWith(5_000)).limit(5))
        .containsExactly(true, true, false, false, false);
  }

  private boolean isInUseAfterNapWith(long passages) {
    heap.now += 100_000;
    heap.getAndAdd(MemberRecord.acquisitions(USER), passages);
    return watch.isInUse(FREE);
  }
}

package io.shmlock.internal.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.copies.Beacon;
import io.shmlock.internal.copies.Card;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class OtherCopiesTest {
  @Test
  void aSnapshotOfAFileOnAnotherDeviceIsNoTwin() {
    assertThat(new Card(card(1)).isTwinOf(new Card(card(1)))).isTrue();
    assertThat(new Card(card(1)).isTwinOf(new Card(card(2)))).isFalse();
  }

  @Test
  void aBeaconMeetsOtherBeaconsButNotItsOwnForerunner() {
    Semaphore end = new Semaphore(0);
    new Beacon("same", end::acquireUninterruptibly, () -> List.of(card(-1)), card -> {}).start();
    new Beacon("other", end::acquireUninterruptibly, () -> List.of(card(-2)), card -> {}).start();
    List<Long> met = new ArrayList<>();
    try {
      new Beacon("same", () -> {}, List::of, card -> met.add(card.device())).exchange(List.of());
    } finally {
      end.release(2);
    }
    assertThat(met).contains(-2L).doesNotContain(-1L);
  }

  private static Map<String, Object> card(long device) {
    return Map.of("device", device, "inode", 7L, "fileId", 9L);
  }
}

package io.shmlock.internal.fairness;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TenureTest {
  private static final long PATIENCE_NANOS = 1_000_000;
  private static final long BRIEF_NANOS = 50_000;

  private final HeapFile heap = new HeapFile(2);
  private final Tenure tenure = new Tenure();
  private int naps;

  @Test
  void aLoopThatIsNotTightHasNone() {
    tenure.waitBegan(waiting(Rest.FUTEX, Wait.FOREVER), false, true);

    assertThat(tenure.isRunning()).isFalse();
    assertThat(tenure.trySpend()).isFalse();
  }

  @Test
  void aTightLoopSleepsForTheQueueAfterEachTenure() {
    tightWait(Wait.FOREVER, true);
    for (int tenures = 0; tenures < 3; tenures++) {
      assertThat(naps).isEqualTo(tenures);
      assertThat(spendAll()).isEqualTo(Tenure.PASSAGES);
      tightWait(Wait.FOREVER, true);
    }
  }

  @Test
  void waitsDoNotLengthenATenure() {
    tightWait(Wait.FOREVER, false);
    tenure.trySpend();
    tightWait(Wait.FOREVER, false);
    tenure.settle(true);

    assertThat(spendAll()).isEqualTo(Tenure.PASSAGES - 1);
  }

  @Test
  void itIsRenewedOnlyWhileOthersWantTheLock() {
    tightWait(Wait.FOREVER, false);
    tightWait(Wait.FOREVER, false);
    spendAll();
    tightWait(Wait.FOREVER, false);
    assertThat(spendAll()).isEqualTo(Tenure.PASSAGES);

    tightWait(Wait.FOREVER, false);
    tenure.settle(true);

    assertThat(tenure.isRunning()).isFalse();
    assertThat(naps).isZero();
  }

  @Test
  void aBriefWaitYieldsAndDoesNotSleep() {
    tightWait(BRIEF_NANOS, true);
    spendAll();
    tightWait(BRIEF_NANOS, true);

    assertThat(tenure.trySpend()).isTrue();
    assertThat(naps).isZero();
    assertThat(heap.yields).isOne();
  }

  @Test
  void aCallThatMayNotWaitEndsATenureThatIsOver() {
    tightWait(Wait.FOREVER, true);
    spendAll();
    tightWait(0, true);
    tenure.settle(true);

    assertThat(tenure.isRunning()).isFalse();
  }

  @ParameterizedTest
  @EnumSource(names = {"SPIN", "IDLE"})
  void aThreadThatHasChosenHowToWaitKeepsItsProcessor(Rest rest) {
    tightWait(Wait.FOREVER, true);
    spendAll();
    tenure.waitBegan(waiting(rest, Wait.FOREVER), true, true);

    assertThat(tenure.isOver()).isTrue();
    assertThat(heap.yields).isZero();
    assertThat(naps).isZero();
  }

  private void tightWait(long timeout, boolean othersAreQueued) {
    tenure.waitBegan(waiting(Rest.FUTEX, timeout), true, othersAreQueued);
  }

  /** Each park asks for its blocker. */
  private Wait waiting(Rest rest, long timeout) {
    Pace pace = new Pace(rest, null, Tuning.SHARED_CORES, PATIENCE_NANOS);
    return new Wait(heap).begin(pace, timeout).on(() -> ++naps);
  }

  private int spendAll() {
    int passages = 0;
    while (tenure.trySpend()) {
      passages++;
    }
    return passages;
  }
}

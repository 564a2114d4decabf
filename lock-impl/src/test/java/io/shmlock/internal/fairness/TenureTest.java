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
import org.junit.jupiter.params.provider.ValueSource;

class TenureTest {
  private static final long PATIENCE_NANOS = 1_000_000;
  private static final int PASSAGES = Tuning.SHARED_CORES.tenurePassages();

  private final HeapFile heap = new HeapFile(2);
  private final Tenure tenure = new Tenure();

  @Test
  void aLoopThatIsNotTightHasNone() {
    tenure.waitBegan(waiting(Rest.FUTEX, Wait.FOREVER), false, true);

    assertThat(tenure.isRunning()).isFalse();
    assertThat(tenure.trySpend()).isFalse();
  }

  @Test
  void aTightLoopGoesBehindTheQueueAfterEachTenure() {
    assertThat(tightWait(Wait.FOREVER, true)).isFalse();
    for (int tenures = 0; tenures < 2 * Tenure.RENEWALS; tenures++) {
      assertThat(spendAll()).isEqualTo(PASSAGES);
      assertThat(tightWait(Wait.FOREVER, true)).isTrue();
    }
    assertThat(heap.yields).isZero();
  }

  @Test
  void waitsDoNotLengthenATenure() {
    tightWait(Wait.FOREVER, false);
    tenure.trySpend();
    tightWait(Wait.FOREVER, false);
    tenure.settle(true);

    assertThat(spendAll()).isEqualTo(PASSAGES - 1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void tenuresOutlastTheLastSignOfARivalAndThenEnd(boolean staysTight) {
    tightWait(Wait.FOREVER, false);
    assertThat(renewalsUntilTheEnd(staysTight)).isEqualTo(Tenure.RENEWALS);
    assertThat(heap.yields).isEqualTo(Tenure.RENEWALS);
  }

  @Test
  void eachWaitOfATightLoopIsSuchASign() {
    tightWait(Wait.FOREVER, false);
    spendAll();
    tightWait(Wait.FOREVER, false);
    tenure.trySpend();
    tightWait(Wait.FOREVER, false);
    assertThat(renewalsUntilTheEnd(true)).isEqualTo(Tenure.RENEWALS);
  }

  @Test
  void tenuresEndOnceTheLoopHasSlowedDownWhoeverIsQueued() {
    tightWait(Wait.FOREVER, true);
    for (int tenures = 0; tenures <= Tenure.RENEWALS; tenures++) {
      tenure.waitBegan(waiting(Rest.FUTEX, Wait.FOREVER), false, false);
      spendAll();
      tenure.waitBegan(waiting(Rest.FUTEX, Wait.FOREVER), false, true);
      tenure.settle(true);
    }
    assertThat(tenure.isRunning()).isFalse();
  }

  @Test
  void aLoopThatLooksSlowAfterAPreemptionStillGoesBehindTheQueue() {
    tightWait(Wait.FOREVER, true);
    spendAll();
    assertThat(tenure.waitBegan(waiting(Rest.FUTEX, 16_000_001), false, true)).isTrue();
  }

  @Test
  void aVirtualThreadYieldsAndDoesNotQueue() {
    tightWait(Wait.FOREVER, true);
    spendAll();
    assertThat(tenure.waitBegan(waiting(Rest.PARK, Wait.FOREVER), true, true)).isFalse();
    assertThat(tenure.trySpend()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(longs = {50_000, 16_000_000})
  void aShortWaitYieldsAndDoesNotQueue(long timeout) {
    tightWait(timeout, true);
    spendAll();
    assertThat(tightWait(timeout, true)).isFalse();
    assertThat(tenure.trySpend()).isTrue();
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
    assertThat(tenure.waitBegan(waiting(rest, Wait.FOREVER), true, true)).isFalse();
    assertThat(tenure.isOver()).isTrue();
    assertThat(heap.yields).isZero();
  }

  private boolean tightWait(long timeout, boolean othersAreQueued) {
    return tenure.waitBegan(waiting(Rest.FUTEX, timeout), true, othersAreQueued);
  }

  private Wait waiting(Rest rest, long timeout) {
    return new Wait(heap).begin(new Pace(rest, null, Tuning.SHARED_CORES, PATIENCE_NANOS), timeout);
  }

  private int renewalsUntilTheEnd(boolean tight) {
    int renewals = -1;
    for (; tenure.isRunning() && renewals <= Tenure.RENEWALS; renewals++) {
      spendAll();
      tenure.waitBegan(waiting(Rest.FUTEX, Wait.FOREVER), tight, false);
      tenure.settle(true);
    }
    return renewals;
  }

  private int spendAll() {
    int passages = 0;
    while (tenure.trySpend()) {
      passages++;
    }
    return passages;
  }
}

package io.shmlock.internal.fairness;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Claim;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import org.junit.jupiter.api.Test;

/** When a wait gives its processor to a holder or a head that may have none. */
class BargingTest {
  private static final long PATIENCE_NANOS = 1_000_000;
  private static final long BRIEF_NANOS = 50_000;
  private static final long NANOS_PER_READ = 1_000;

  private final HeapFile heap = new HeapFile(2);
  private final Gate gate = new Gate(heap.file);
  private final long other = HeapFile.identityOf(heap.join());
  private final long own = HeapFile.identityOf(heap.join());
  private final Barging barging = new Barging(heap, gate, new Recovery(heap.file, gate));

  BargingTest() {
    heap.beforeRead(offset -> heap.now += NANOS_PER_READ);
  }

  @Test
  void aHoldIsYieldedToOnceItHasOutlastedAWait() {
    gate.tryTake(gate.read(), other);

    assertThat(yieldsInAWait(Rest.FUTEX, BRIEF_NANOS)).isZero();
    assertThat(yieldsInAWait(Rest.FUTEX, BRIEF_NANOS)).isPositive();
  }

  @Test
  void aReservationIsYieldedToOnceItHasOutlastedAWait() {
    gate.tryReserve(gate.read());

    assertThat(yieldsInAWait(Rest.FUTEX, BRIEF_NANOS)).isZero();
    assertThat(yieldsInAWait(Rest.FUTEX, BRIEF_NANOS)).isOne();
  }

  @Test
  void aWaitThatGetsTheLockEndsTheYielding() {
    gate.tryReserve(gate.read());
    yieldsInAWait(Rest.FUTEX, BRIEF_NANOS);
    gate.dismissHead();
    yieldsInAWait(Rest.FUTEX, BRIEF_NANOS);
    gate.release(own);
    gate.tryReserve(gate.read());

    assertThat(yieldsInAWait(Rest.FUTEX, BRIEF_NANOS)).isZero();
  }

  @Test
  void aTimeoutLongAgoIsForgotten() {
    gate.tryReserve(gate.read());
    yieldsInAWait(Rest.FUTEX, BRIEF_NANOS);
    heap.now += PATIENCE_NANOS;

    assertThat(yieldsInAWait(Rest.FUTEX, BRIEF_NANOS)).isZero();
  }

  @Test
  void aSpinnerAPollAndAWaitThatWillSleepKeepTheirProcessors() {
    gate.tryReserve(gate.read());
    yieldsInAWait(Rest.FUTEX, BRIEF_NANOS);

    assertThat(yieldsInAWait(Rest.FUTEX, 0)).isZero();
    assertThat(yieldsInAWait(Rest.SPIN, BRIEF_NANOS)).isZero();
    assertThat(yieldsInAWait(Rest.FUTEX, 2 * PATIENCE_NANOS)).isZero();
  }

  /** If barging fails, the wait goes on in the queue until it times out. */
  private int yieldsInAWait(Rest rest, long timeout) {
    Claim claim = gate.claimFor(own);
    Pace pace = new Pace(rest, null, Tuning.SHARED_CORES, PATIENCE_NANOS);
    Wait wait = new Wait(heap).begin(pace, timeout);
    heap.yields = 0;
    barging.waitBegan(wait, 0);
    if (!barging.spin(claim, wait)) {
      heap.now += timeout;
      wait.shouldGiveUp();
    }
    barging.waitEnded(wait);
    return heap.yields;
  }
}

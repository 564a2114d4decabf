package io.shmlock.internal.fairness;

import static io.shmlock.internal.fairness.HolderPreemption.SPIN_NANOS;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.TokenRecord;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** How long a thread stays out of the queue for a holder that has stopped, and when it yields. */
class HolderPreemptionTest {
  private static final long PATIENCE_NANOS = 1_000_000;
  private static final long NANOS_PER_LOOK = 1_000;
  private static final long ONE_SPIN_NANOS = (Tuning.SHARED_CORES.gateLooks() + 2) * NANOS_PER_LOOK;
  private static final long TIME_SLICE_NANOS = 3_000_000;

  private final HeapFile heap = new HeapFile(2);
  private final Gate gate = new Gate(heap.file);
  private final Member holder = heap.join();
  private final long own = HeapFile.identityOf(heap.join());
  private final Barging barging = new Barging(heap, gate, new Recovery(heap.file, gate));
  private final Wait wait = new Wait(heap);

  private Pace pace = new Pace(Rest.FUTEX, null, Tuning.SHARED_CORES, PATIENCE_NANOS);
  private Runnable atEachLook = () -> {};
  private long timeout = Wait.FOREVER;
  private boolean aborted;
  private long passages;

  HolderPreemptionTest() {
    gate.tryTake(gate.read(), HeapFile.identityOf(holder));
    heap.beforeRead(
        offset -> {
          if (offset == Header.GATE) {
            heap.now += NANOS_PER_LOOK;
            atEachLook.run();
          }
        });
  }

  @Test
  void aRunningThreadSpinsThroughAShortStall() {
    at(SPIN_NANOS / 2, this::release);

    assertThat(spinAfterFastPassages()).isTrue();
    assertThat(heap.yields).isZero();
  }

  @Test
  void aRunningThreadYieldsThroughALongerOne() {
    at(2 * SPIN_NANOS, this::release);

    assertThat(spinAfterFastPassages()).isTrue();
    assertThat(heap.yields).isPositive();
  }

  @Test
  void aThreadThatWasOffItsProcessorIsStillBusyAndYieldsAtOnce() {
    spinAfterFastPassages();
    at(SPIN_NANOS / 2, this::release);

    assertThat(spinAfterASlowPassage()).isTrue();
    assertThat(barging.isBusy()).isTrue();
    assertThat(heap.yields).isPositive();
  }

  @Test
  void aThreadThatStaysSlowQueuesAfterOneSpin() {
    spinAfterFastPassages();
    spinAfterASlowPassage();

    assertQueuesAfterOneSpin(spinAfterASlowPassage());
    assertThat(barging.isBusy()).isFalse();
  }

  @Test
  void aLongHoldTakesThePatience() {
    assertThat(spinAfterFastPassages()).isFalse();
    assertThat(wait.elapsed()).isBetween(PATIENCE_NANOS, PATIENCE_NANOS + ONE_SPIN_NANOS);
  }

  @Test
  void stallsInARowShareOnePatience() {
    beginAHoldEvery(PATIENCE_NANOS / 2);

    assertThat(spinAfterFastPassages()).isFalse();
    assertThat(wait.elapsed()).isBetween(PATIENCE_NANOS, PATIENCE_NANOS * 5 / 4);
  }

  @Test
  void anEndlessPatienceStillEndsBeforeTheFirstPatrol() {
    pace = new Pace(Rest.FUTEX, null, Tuning.SHARED_CORES, Long.MAX_VALUE);

    assertThat(spinAfterFastPassages()).isFalse();
    assertThat(wait.elapsed())
        .isStrictlyBetween(pace.tuning().stayNanos(), pace.tuning().sliceNanos());
  }

  @Test
  void aThreadThatIsOvertakenQueuesAfterOneSpin() {
    beginAHoldEvery(2 * NANOS_PER_LOOK);

    assertQueuesAfterOneSpin(spinAfterFastPassages());
  }

  @Test
  void aVirtualThreadQueuesAfterOneSpin() {
    pace = new Pace(Rest.PARK, null, Tuning.SHARED_CORES, PATIENCE_NANOS);

    assertQueuesAfterOneSpin(spinAfterFastPassages());
  }

  @Test
  void aReservationEndsTheStay() {
    assertEndsTheStay(() -> gate.tryReserve(gate.read()));
  }

  @Test
  void aHeadThatSleepsDrawsNoBusyThreadIntoTheQueue() {
    gate.announceSleep(gate.read());
    at(2 * SPIN_NANOS, this::release);

    assertThat(spinAfterFastPassages()).isTrue();
  }

  @Test
  void anAbortSignalEndsTheStay() {
    assertEndsTheStay(
        () -> {
          aborted = true;
          heap.yields = 0;
        });
    assertThat(heap.yields).isZero();
  }

  @Test
  void aSecondSpinInOneWaitGetsNoSecondStay() {
    spinAfterFastPassages();
    heap.yields = 0;

    assertThat(barging.spin(gate.claimFor(own), wait)).isFalse();
    assertThat(heap.yields).isZero();
  }

  @Test
  void theHoldersDeathEndsTheStay() {
    int token = 1;
    long mortal = GateWord.identity(holder.slot(), holder.incarnation(), token);
    release();
    gate.tryTake(gate.read(), mortal);
    heap.set(TokenRecord.owner(token), mortal);

    assertEndsTheStay(() -> heap.set(TokenRecord.futex(token), TokenRecord.OWNER_DIED));
  }

  @Test
  void aWaitThatEndsInAYieldStillTakesAFreeGate() {
    at(
        2 * SPIN_NANOS,
        () -> {
          release();
          aborted = true;
        });

    assertThat(spinAfterFastPassages()).isTrue();
  }

  @Test
  void aThreadThatIsOvertakenInEachYieldQueuesAfterAFew() {
    spinAfterFastPassages();
    atEachLook = () -> heap.set(MemberRecord.acquisitions(holder.slot()), heap.yields);

    assertThat(spinAfterASlowPassage()).isFalse();
    assertThat(heap.yields).isEqualTo(HolderPreemption.MOST_STALLS);
  }

  @Test
  void aThreadThatWasIdleForLongQueuesAfterOneSpin() {
    spinAfterFastPassages();

    assertQueuesAfterOneSpin(spinAfter(1, TimeUnit.SECONDS.toNanos(1)));
  }

  @Test
  void aWaitThatAYieldCouldOvershootQueuesAfterOneSpin() {
    timeout = TIME_SLICE_NANOS;

    assertQueuesAfterOneSpin(spinAfterFastPassages());
  }

  private void assertEndsTheStay(Runnable event) {
    at(2 * SPIN_NANOS, event);

    assertThat(spinAfterFastPassages()).isFalse();
    assertThat(wait.elapsed()).isBetween(SPIN_NANOS, 2 * SPIN_NANOS + ONE_SPIN_NANOS);
  }

  private void assertQueuesAfterOneSpin(boolean taken) {
    assertThat(taken).isFalse();
    assertThat(wait.elapsed()).isLessThanOrEqualTo(ONE_SPIN_NANOS);
    assertThat(heap.yields).isZero();
  }

  private void release() {
    gate.release(HeapFile.identityOf(holder));
  }

  /** Plays the other side once, so far into the next wait. */
  private void at(long nanos, Runnable event) {
    atEachLook =
        () -> {
          if (heap.now - wait.start() >= nanos) {
            atEachLook = () -> {};
            event.run();
          }
        };
  }

  private void beginAHoldEvery(long nanos) {
    atEachLook =
        () -> heap.set(MemberRecord.acquisitions(holder.slot()), (heap.now - wait.start()) / nanos);
  }

  private boolean spinAfterFastPassages() {
    return spinAfter(10, 20_000);
  }

  private boolean spinAfterASlowPassage() {
    return spinAfter(1, TIME_SLICE_NANOS);
  }

  private boolean spinAfter(int morePassages, long nanos) {
    passages += morePassages;
    heap.now += nanos;
    heap.yields = 0;
    barging.waitBegan(wait.begin(pace, timeout).unless(() -> aborted), passages);
    boolean taken = barging.spin(gate.claimFor(own), wait);
    barging.waitEnded(wait);
    return taken;
  }
}

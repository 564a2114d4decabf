package io.shmlock.internal.waiting;

import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** How the threads that use one handle wait. */
public final class Policy {
  private final @Nullable Supplier<? extends IdleStrategy> idleStrategies;
  private final Pace ofPlatformThreads;
  private final Pace ofVirtualThreads;

  /** It is the handle that keeps these, so that no user's class outlives it. */
  private final Map<Wait, Pace> idling = Collections.synchronizedMap(new WeakHashMap<>());

  /**
   * Makes the paces.
   *
   * @param idleStrategies makes one idle strategy for each thread, with {@link Rest#IDLE} alone
   */
  public Policy(
      Rest rest, @Nullable Supplier<? extends IdleStrategy> idleStrategies, long patienceNanos) {
    this.idleStrategies = idleStrategies;
    this.ofPlatformThreads =
        rest == Rest.SPIN
            ? new Pace(Rest.SPIN, null, Tuning.OWN_CORES, patienceNanos)
            : new Pace(Rest.FUTEX, null, Tuning.SHARED_CORES, patienceNanos);
    // If it kept its carrier, a holder that has parked might never get one.
    this.ofVirtualThreads = new Pace(Rest.PARK, null, Tuning.SHARED_CORES, patienceNanos);
  }

  public boolean isStrict() {
    return ofPlatformThreads.isStrict();
  }

  /** The pace for the calling thread's wait, whose making can run user code. */
  public Pace pace(Wait wait) {
    if (idleStrategies == null || Threads.isVirtual(Thread.currentThread())) {
      return paceWithoutUserCode();
    }
    Pace pace = idling.get(wait);
    if (pace == null) {
      IdleStrategy idle =
          Objects.requireNonNull(idleStrategies.get(), "the supplier of idle strategies gave null");
      pace = new Pace(Rest.IDLE, idle, Tuning.SHARED_CORES, ofPlatformThreads.patienceNanos());
      idling.put(wait, pace);
    }
    return pace;
  }

  public Pace paceWithoutUserCode() {
    return Threads.isVirtual(Thread.currentThread()) ? ofVirtualThreads : ofPlatformThreads;
  }
}

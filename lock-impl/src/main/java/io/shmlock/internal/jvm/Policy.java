package io.shmlock.internal.jvm;

import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import java.util.Objects;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * How the threads that use one handle wait.
 *
 * @param idleStrategies makes one idle strategy for each thread, with {@link Rest#IDLE} alone
 */
public record Policy(
    Rest rest, @Nullable Supplier<? extends IdleStrategy> idleStrategies, long patienceNanos) {

  boolean isStrict() {
    return patienceNanos == 0;
  }

  /** Answers without making the thread's pace, which can run user code. */
  boolean sleepsOnFutex(Thread thread) {
    return rest == Rest.FUTEX && !Threads.isVirtual(thread);
  }

  Pace paceOf(Thread thread) {
    if (Threads.isVirtual(thread)) {
      // If it kept its carrier, a holder that has parked might never get one.
      return sleepingPaceOf(thread);
    }
    if (idleStrategies != null) {
      IdleStrategy idle =
          Objects.requireNonNull(idleStrategies.get(), "the supplier of idle strategies gave null");
      return new Pace(Rest.IDLE, idle, Tuning.SHARED_CORES, patienceNanos);
    }
    if (rest == Rest.SPIN) {
      return new Pace(Rest.SPIN, null, Tuning.OWN_CORES, patienceNanos);
    }
    return sleepingPaceOf(thread);
  }

  /** A pace that runs no user code. */
  Pace sleepingPaceOf(Thread thread) {
    Rest sleeping = Threads.isVirtual(thread) ? Rest.PARK : Rest.FUTEX;
    return new Pace(sleeping, null, Tuning.SHARED_CORES, patienceNanos);
  }
}

package io.shmlock.internal.ownership;

import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reports waits and holds to the agent. Two clock reads cost several times what a passage does, so
 * the agent grants a ration of holds to time, and only those leave the fast path.
 */
public final class Stopwatch {
  private volatile @Nullable LongConsumer waits;
  private volatile @Nullable LongConsumer holds;

  /** The agent sets it and holders count it down. A race can lose one grant's samples. */
  private volatile int ration;

  public void reportTo(LongConsumer waits, LongConsumer holds) {
    this.waits = waits;
    this.holds = holds;
  }

  void grant(int ration) {
    this.ration = ration;
  }

  boolean hasRation() {
    return ration > 0;
  }

  boolean takeRation() {
    int left = ration;
    if (left > 0) {
      ration = left - 1;
    }
    return left > 0;
  }

  void waited(long nanos) {
    report(waits, nanos);
  }

  void held(long nanos) {
    report(holds, nanos);
  }

  private static void report(@Nullable LongConsumer listener, long nanos) {
    if (listener != null) {
      listener.accept(nanos);
    }
  }
}

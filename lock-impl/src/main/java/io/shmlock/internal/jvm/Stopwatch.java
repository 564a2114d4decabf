package io.shmlock.internal.jvm;

import io.shmlock.layout.Host;
import io.shmlock.layout.Words;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Times waits and holds for the agent. Two clock reads cost several times what a passage does, so
 * the agent grants a ration of holds to time, and only those leave the {@link FastPath}.
 */
final class Stopwatch {
  private static final long NONE = 0;

  private final Host host;
  private final Words words;

  private volatile @Nullable LongConsumer waits;
  private volatile @Nullable LongConsumer holds;

  /** The agent sets it and holders count it down. A lost update costs a sample. */
  private volatile int ration;

  /** The number of the hold that is being timed. Guarded by the lock itself, like the next. */
  private long timedHold = NONE;

  private long start;

  Stopwatch(Host host, Words words) {
    this.words = words;
    this.host = host;
  }

  void reportTo(LongConsumer waits, LongConsumer holds) {
    this.waits = waits;
    this.holds = holds;
  }

  void grant(int ration) {
    this.ration = ration;
  }

  boolean hasRation() {
    return ration > 0;
  }

  /** Tells whether the holder must release through the slow path. */
  boolean isTiming(Seat holder) {
    return timedHold != NONE && timedHold == words.get(holder.acquisitionsOffset);
  }

  void waitEnded(Seat holder) {
    LongConsumer listener = waits;
    if (listener != null) {
      listener.accept(host.nanoTime() - holder.wait.start());
    }
  }

  void holdBegan(Seat holder) {
    int left = ration;
    if (left > 0) {
      ration = left - 1;
      timedHold = words.get(holder.acquisitionsOffset);
      start = host.nanoTime();
    }
  }

  void holdEnds(Seat holder) {
    LongConsumer listener = holds;
    if (listener != null && isTiming(holder)) {
      timedHold = NONE;
      listener.accept(host.nanoTime() - start);
    }
  }
}

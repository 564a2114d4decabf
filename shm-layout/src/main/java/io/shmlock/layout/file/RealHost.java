package io.shmlock.layout.file;

import io.shmlock.layout.Host;
import io.shmlock.layout.os.ClockOffsets;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** What the JVM gives to the host of either back end. */
abstract class RealHost implements Host {
  static final String TOKENS_PROPERTY = "shmlock.tokens";

  /** Null until the first thread asks. Threads bind their tokens one at a time. */
  private @Nullable Boolean wantsTokens;

  final boolean wantsTokens() {
    if (wantsTokens == null) {
      wantsTokens = !"false".equalsIgnoreCase(System.getProperty(TOKENS_PROPERTY));
    }
    return wantsTokens;
  }

  @Override
  public final long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public final long clockOffset() {
    return ClockOffsets.of("self").monotonic().toNanos();
  }

  @Override
  public final int roll(int sides) {
    return ThreadLocalRandom.current().nextInt(sides);
  }

  @Override
  public final void pause() {
    Thread.onSpinWait();
  }

  @Override
  @SuppressWarnings("ThreadPriorityCheck")
  public final void yieldProcessor() {
    Thread.yield();
  }
}

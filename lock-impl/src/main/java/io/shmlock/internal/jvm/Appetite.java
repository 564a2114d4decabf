package io.shmlock.internal.jvm;

import java.util.concurrent.TimeUnit;

/**
 * Tells whether a thread is greedy, from its passages and the time between its waits. Only slow
 * paths feed it, so the fast path reads no clock.
 */
final class Appetite {
  /** A thread that does real work, inside the lock or between passages, is slower than this. */
  private static final long GREEDY_NANOS_PER_PASSAGE = 150;

  private static final long SAMPLE_NANOS = TimeUnit.MICROSECONDS.toNanos(20);

  private boolean sampling;
  private long sampleStart;
  private long countAtStart;
  private boolean greedy;

  /**
   * Ends the sample if it is long enough, and returns whether the thread is greedy.
   *
   * @param count the member's acquisitions, all of which since {@link #forget} were this thread's
   */
  boolean isGreedy(long now, long count) {
    long ran = now - sampleStart;
    if (!sampling || ran >= SAMPLE_NANOS) {
      greedy = sampling && (count - countAtStart) * GREEDY_NANOS_PER_PASSAGE >= ran;
      sampling = true;
      sampleStart = now;
      countAtStart = count;
    }
    return greedy;
  }

  /** Leaves a wait out of the sample. */
  void waited(long nanos) {
    sampleStart += nanos;
  }

  /** Starts afresh, since another thread of the JVM has added to the count. */
  void forget() {
    sampling = false;
  }
}

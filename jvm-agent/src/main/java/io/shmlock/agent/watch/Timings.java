package io.shmlock.agent.watch;

import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.HdrHistogram.Histogram;

/** Collects durations. The lock's holder is the only writer, and a reader may miss the latest. */
final class Timings implements LongConsumer {
  private static final long LONGEST = TimeUnit.DAYS.toNanos(1);
  private static final int DIGITS = 2;

  private volatile Histogram histogram = new Histogram(LONGEST, DIGITS);

  @Override
  public void accept(long nanos) {
    histogram.recordValue(Math.max(0, Math.min(nanos, LONGEST)));
  }

  Percentiles percentiles() {
    Histogram still = histogram.copy();
    return new Percentiles(
        still.getTotalCount(),
        still.getValueAtPercentile(50),
        still.getValueAtPercentile(90),
        still.getValueAtPercentile(99),
        still.getValueAtPercentile(99.9),
        still.getMaxValue());
  }

  void reset() {
    histogram = new Histogram(LONGEST, DIGITS);
  }
}

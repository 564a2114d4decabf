package io.shmlock.cli.report;

import io.shmlock.LockSnapshot.Counters;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** Counts per second between two readings. They are unknown if the file changed in between. */
record Rates(Optional<Reading> before, Reading now) {
  private static final String UNKNOWN = "-";
  private static final double NANOS_PER_SECOND = 1e9;

  Optional<Long> of(ToLongFunction<Counters> counter) {
    return perSecond(reading -> Optional.of(counter.applyAsLong(reading.lock.counters())));
  }

  Optional<Long> ofSlot(int slot) {
    return perSecond(reading -> reading.acquisitions(slot));
  }

  static String grouped(Optional<Long> rate) {
    return rate.map(TextReport::count).orElse(UNKNOWN);
  }

  static String plain(Optional<Long> rate) {
    return rate.map(String::valueOf).orElse(UNKNOWN);
  }

  private Optional<Long> perSecond(Function<Reading, Optional<Long>> count) {
    if (before.isEmpty() || before.get().fileId != now.fileId) {
      return Optional.empty();
    }
    double seconds = (now.nanoTime - before.get().nanoTime) / NANOS_PER_SECOND;
    return count
        .apply(before.get())
        .flatMap(first -> count.apply(now).map(last -> last - first))
        .filter(change -> change >= 0)
        .map(change -> change == 0 ? 0 : Math.max(1, Math.round(change / seconds)));
  }
}

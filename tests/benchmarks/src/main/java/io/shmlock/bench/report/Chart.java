package io.shmlock.bench.report;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Figures.Row;
import java.util.stream.Stream;

/**
 * A bar chart of one metric.
 *
 * @param name the file's name, less its ending
 */
public record Chart(String name, String title, Metric metric) {
  /** How many times better than shmlock a row's lock is. Shmlock may sleep or spin. */
  double leadOver(Figures figures, Row row) {
    return Stream.of(Contestant.SHMLOCK, Contestant.SHMLOCK_SPIN)
        .mapToDouble(ours -> figures.ratio(row, ours, metric))
        .filter(ratio -> !Double.isNaN(ratio))
        .map(ratio -> metric == Metric.THROUGHPUT ? ratio : 1 / ratio)
        .min()
        .orElse(Double.NaN);
  }
}

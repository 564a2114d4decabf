package io.shmlock.bench.report;

import io.shmlock.bench.locks.Contestant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** What one case has measured. A figure that is missing reads as NaN, and so does its ratio. */
public final class Figures {
  /** One lock in one setting, such as "4 JVMs". */
  public record Row(String setting, Contestant lock) {
    /** Another lock in the same setting. */
    public Row with(Contestant other) {
      return new Row(setting, other);
    }
  }

  private final Map<String, Map<Contestant, Map<Metric, List<Double>>>> settings =
      new LinkedHashMap<>();
  private final transient Map<Row, Histogram> pooled = new HashMap<>();

  /** Adds one round's value. */
  public void add(Row row, Metric metric, double value) {
    if (!Double.isNaN(value)) {
      metricsOf(row).computeIfAbsent(metric, unused -> new ArrayList<>()).add(value);
    }
  }

  /** Adds one round's times. Percentiles are those of all rounds together, so no tail is lost. */
  public void pool(Row row, Histogram times) {
    Histogram all = pooled.computeIfAbsent(row, unused -> new Histogram(times));
    all.add(times);
    Map.of(
            Metric.P50, 50.0,
            Metric.P99, 99.0,
            Metric.P999, 99.9,
            Metric.P9999, 99.99,
            Metric.MAX, 100.0)
        .forEach(
            (metric, percentile) ->
                metricsOf(row).put(metric, List.of((double) all.getValueAtPercentile(percentile))));
  }

  /** The rows, by setting as first measured, and then by lock. */
  public List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    settings.forEach(
        (setting, locks) ->
            locks.keySet().stream()
                .sorted(Comparator.naturalOrder())
                .forEach(lock -> rows.add(new Row(setting, lock))));
    return rows;
  }

  /** The median of the rounds. */
  public double median(Row row, Metric metric) {
    return medianOf(rounds(row, metric));
  }

  /** The lowest of the rounds. */
  public double lowest(Row row, Metric metric) {
    return rounds(row, metric).stream().min(Comparator.naturalOrder()).orElse(Double.NaN);
  }

  /** The highest of the rounds. */
  public double highest(Row row, Metric metric) {
    return rounds(row, metric).stream().max(Comparator.naturalOrder()).orElse(Double.NaN);
  }

  /** A row's median over that of a peer in the same setting, called in the same way. */
  public double ratio(Row row, Contestant peer, Metric metric) {
    return median(row, metric) / median(row.with(peer.calledLike(row.lock())), metric);
  }

  /** The median of the rounds' own ratios, which a change of the machine in mid-run leaves true. */
  public double pairedRatio(Row row, Contestant peer, Metric metric) {
    List<Double> own = rounds(row, metric);
    List<Double> peers = rounds(row.with(peer.calledLike(row.lock())), metric);
    return medianOf(
        IntStream.range(0, Math.min(own.size(), peers.size()))
            .mapToObj(round -> own.get(round) / peers.get(round))
            .toList());
  }

  DoubleSummaryStatistics spread(Row row, Metric metric) {
    return rounds(row, metric).stream().mapToDouble(Double::doubleValue).summaryStatistics();
  }

  private static double medianOf(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    int count = sorted.size();
    return count == 0 ? Double.NaN : (sorted.get((count - 1) / 2) + sorted.get(count / 2)) / 2;
  }

  private List<Double> rounds(Row row, Metric metric) {
    return settings
        .getOrDefault(row.setting(), Map.of())
        .getOrDefault(row.lock(), Map.of())
        .getOrDefault(metric, List.of());
  }

  private Map<Metric, List<Double>> metricsOf(Row row) {
    return settings
        .computeIfAbsent(row.setting(), unused -> new EnumMap<>(Contestant.class))
        .computeIfAbsent(row.lock(), unused -> new EnumMap<>(Metric.class));
  }
}

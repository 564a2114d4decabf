package io.shmlock.bench.report;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Figures.Row;
import java.util.function.ToDoubleFunction;

/** A figure, and the bound that it should keep. */
public record Target(
    String subject, ToDoubleFunction<Figures> figure, Unit unit, Bound bound, double limit) {

  /** Which side of the limit is good. */
  public enum Bound {
    AT_MOST("at most"),
    UNDER("under"),
    AT_LEAST("at least"),
    ABOVE("above");

    private final String words;

    Bound(String words) {
      this.words = words;
    }

    boolean holds(double value, double limit) {
      return switch (this) {
        case AT_MOST -> value <= limit;
        case UNDER -> value < limit;
        case AT_LEAST -> value >= limit;
        case ABOVE -> value > limit;
      };
    }
  }

  /** A bound on the median of the rounds. */
  public static Target median(String subject, Row row, Metric metric, Bound bound, double limit) {
    return new Target(subject, figures -> figures.median(row, metric), metric.unit(), bound, limit);
  }

  /** A bound on the ratio to a peer in the same setting. */
  public static Target ratio(
      String subject, Row row, Contestant peer, Metric metric, Bound bound, double limit) {
    return new Target(
        subject, figures -> figures.ratio(row, peer, metric), Unit.RATIO, bound, limit);
  }

  public boolean isMeasuredIn(Figures figures) {
    return !Double.isNaN(figure.applyAsDouble(figures));
  }

  boolean isMissedBy(Figures figures) {
    return isMeasuredIn(figures) && !bound.holds(figure.applyAsDouble(figures), limit);
  }

  String requirement() {
    return bound.words + " " + unit.format(limit);
  }

  String verdict(Figures figures) {
    if (!isMeasuredIn(figures)) {
      return "not run";
    }
    return unit.format(figure.applyAsDouble(figures))
        + (isMissedBy(figures) ? ", MISSED" : ", met");
  }
}

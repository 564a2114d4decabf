package io.shmlock.bench.report;

import java.math.BigDecimal;
import java.math.MathContext;

/** How a figure is written, to three digits. */
public enum Unit {
  NANOS,
  PER_SECOND,
  RATIO,
  SHARE,
  BYTES,
  COUNT;

  private static final MathContext DIGITS = new MathContext(3);
  private static final double THOUSAND = 1000;

  public String format(double value) {
    if (Double.isNaN(value)) {
      return "";
    }
    if (Double.isInfinite(value)) {
      return "∞";
    }
    return switch (this) {
      case NANOS -> scaled(value, " ns", " µs", " ms", " s");
      case PER_SECOND -> scaled(value, "/s", " k/s", " M/s");
      case RATIO -> rounded(value) + "×";
      case SHARE -> rounded(100 * value) + "%";
      case BYTES -> rounded(value) + " B";
      case COUNT -> Long.toString(Math.round(value));
    };
  }

  private static String scaled(double value, String... suffixes) {
    double scaled = BigDecimal.valueOf(value).round(DIGITS).doubleValue();
    int step = 0;
    for (; Math.abs(scaled) >= THOUSAND && step < suffixes.length - 1; step++) {
      scaled /= THOUSAND;
    }
    return rounded(scaled) + suffixes[step];
  }

  private static String rounded(double value) {
    return BigDecimal.valueOf(value).round(DIGITS).stripTrailingZeros().toPlainString();
  }
}

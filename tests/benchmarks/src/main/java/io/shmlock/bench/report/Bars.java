package io.shmlock.bench.report;

import io.shmlock.bench.report.Figures.Row;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;

/** Draws a chart as SVG: a bar for each lock and JDK, on a logarithmic axis. */
final class Bars {
  private static final int WIDTH = 780;
  private static final int MARGIN = 16;
  private static final int LEFT = 220;
  private static final int RIGHT = WIDTH - 80;
  private static final int TOP = 58;
  private static final int BAR = 12;
  private static final int GAP = 6;
  private static final int HEADING = 22;
  private static final int AXIS = 30;
  private static final List<String> OURS = List.of("#1b5fae", "#7fb0e6");
  private static final List<String> PEERS = List.of("#676d75", "#b9bec5");

  /** The shortest bar spans at least this much of a decade. */
  private static final double STUB = 0.15;

  private final Chart chart;
  private final List<Result> results;
  private final List<Row> rows;
  private final int lowestDecade;
  private final int highestDecade;

  Bars(Chart chart, List<Result> results) {
    this.chart = chart;
    this.results = results;
    this.rows =
        results.stream()
            .flatMap(result -> result.figures().rows().stream())
            .distinct()
            .filter(row -> results.stream().anyMatch(result -> value(result, row) > 0))
            .toList();
    DoubleSummaryStatistics decades =
        results.stream()
            .flatMapToDouble(result -> rows.stream().mapToDouble(row -> value(result, row)))
            .filter(value -> value > 0)
            .map(Math::log10)
            .summaryStatistics();
    this.lowestDecade = (int) Math.floor(decades.getMin() - STUB);
    this.highestDecade = (int) Math.ceil(decades.getMax());
  }

  boolean isEmpty() {
    return rows.isEmpty();
  }

  String toSvg() {
    StringBuilder bars = new StringBuilder();
    int y = TOP;
    String setting = "";
    for (Row row : rows) {
      if (!row.setting().equals(setting)) {
        setting = row.setting();
        bars.append(text(MARGIN, y + HEADING - GAP, "font-weight='bold'", setting));
        y += HEADING;
      }
      bars.append(barsOf(row, y));
      y += BAR * results.size() + GAP;
    }
    return markup(
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' role='img'"
                + " font-family='sans-serif' font-size='12' fill='#1f2328'>",
            WIDTH, y + AXIS)
        + markup("<title>%s</title>", escape(chart.title()))
        + box(0, 0, WIDTH, y + AXIS, "#ffffff")
        + text(MARGIN, 24, "font-size='14' font-weight='bold'", chart.title())
        + legend()
        + axis(y)
        + bars
        + "</svg>\n";
  }

  private String barsOf(Row row, int top) {
    int middle = top + BAR * results.size() / 2;
    StringBuilder bars =
        new StringBuilder(text(LEFT - 8, middle + 4, "text-anchor='end'", row.lock().title()));
    for (int series = 0; series < results.size(); series++) {
      double value = value(results.get(series), row);
      if (value > 0) {
        int y = top + BAR * series;
        int end = x(Math.log10(value));
        bars.append(box(LEFT, y, end - LEFT, BAR - 1, colour(row.lock().isPeer(), series)));
        bars.append(text(end + 4, y + BAR - 3, "font-size='10'", format(value)));
      }
    }
    return bars.toString();
  }

  private String legend() {
    StringBuilder legend = new StringBuilder();
    int x = LEFT;
    for (int series = 0; series < results.size(); series++, x += 100) {
      legend.append(box(x, 36, BAR, BAR, colour(false, series)));
      legend.append(box(x + BAR, 36, BAR, BAR, colour(true, series)));
      legend.append(text(x + 2 * BAR + GAP, 46, "", results.get(series).jdk()));
    }
    return legend + text(RIGHT, 46, "text-anchor='end' fill='#676d75'", "logarithmic scale");
  }

  private String axis(int bottom) {
    StringBuilder axis = new StringBuilder();
    for (int decade = lowestDecade; decade <= highestDecade; decade++) {
      axis.append(box(x(decade), TOP, 1, bottom - TOP, "#e3e6ea"));
      axis.append(
          text(
              x(decade),
              bottom + 14,
              "text-anchor='middle' fill='#676d75'",
              format(Math.pow(10, decade))));
    }
    return axis.toString();
  }

  private int x(double decade) {
    double share = (decade - lowestDecade) / (highestDecade - lowestDecade);
    return LEFT + (int) Math.round(share * (RIGHT - LEFT));
  }

  private double value(Result result, Row row) {
    return result.figures().median(row, chart.metric());
  }

  private String format(double value) {
    return chart.metric().unit().format(value);
  }

  private static String colour(boolean peer, int series) {
    return (peer ? PEERS : OURS).get(series % OURS.size());
  }

  private static String box(int x, int y, int width, int height, String fill) {
    return markup(
        "<rect x='%d' y='%d' width='%d' height='%d' fill='%s'/>", x, y, width, height, fill);
  }

  private static String text(int x, int y, String style, String words) {
    return markup("<text x='%d' y='%d' %s>%s</text>", x, y, style, escape(words));
  }

  private static String escape(String words) {
    return words.replace("&", "&amp;").replace("<", "&lt;");
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String markup(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values) + "\n";
  }
}

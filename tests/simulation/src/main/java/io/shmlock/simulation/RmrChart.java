package io.shmlock.simulation;

import io.shmlock.simulation.RmrMeter.Adversary;
import io.shmlock.simulation.RmrMeter.Result;
import io.shmlock.simulation.RmrMeter.Subject;
import java.util.List;
import java.util.Locale;

/** Draws the mean RMRs per passage against N on logarithmic axes, a panel for each schedule. */
final class RmrChart {
  private static final int WIDTH = 900;
  private static final int HEIGHT = 430;
  private static final int LEFT = 80;
  private static final int TOP = 70;
  private static final int PANEL_WIDTH = 350;
  private static final int PANEL_HEIGHT = 280;
  private static final int PANEL_GAP = 90;
  private static final int BOTTOM = TOP + PANEL_HEIGHT;
  private static final int LEGEND_SPACING = 160;

  /** One for each subject. Readers who are colour-blind can tell them apart. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#000000", "#009e73", "#e69f00", "#cc79a7");

  private final List<Result> results;
  private final List<Integer> sizes;
  private final int abortPercent;
  private final int decades;
  private final StringBuilder svg = new StringBuilder();

  /** Takes results in the order of their sizes, and shows those with the fewest aborts. */
  RmrChart(List<Result> all) {
    abortPercent = all.stream().mapToInt(r -> r.trial().abortPercent()).min().orElseThrow();
    results = all.stream().filter(r -> r.trial().abortPercent() == abortPercent).toList();
    sizes = results.stream().map(r -> r.trial().processes()).distinct().toList();
    double highest = results.stream().mapToDouble(r -> r.passage().mean()).max().orElseThrow();
    decades = Math.max(1, (int) Math.ceil(Math.log10(highest)));
  }

  String svg() {
    svg.setLength(0);
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif'"
            + " font-size='13'>",
        WIDTH, HEIGHT);
    add("<rect width='%d' height='%d' fill='white'/>", WIDTH, HEIGHT);
    String title = "Mean remote memory references per passage, " + abortPercent + "% aborts";
    label(WIDTH / 2.0, 25, "middle", title);
    for (Adversary adversary : Adversary.values()) {
      drawPanel(adversary, LEFT + adversary.ordinal() * (PANEL_WIDTH + PANEL_GAP));
    }
    for (Subject subject : results.stream().map(r -> r.trial().subject()).distinct().toList()) {
      int x = LEFT + subject.ordinal() * LEGEND_SPACING;
      add("<circle cx='%d' cy='%d' r='6' fill='%s'/>", x, HEIGHT - 20, colourOf(subject));
      label(x + 12, HEIGHT - 15, "start", subject.label());
    }
    add("</svg>");
    return svg.toString();
  }

  private void drawPanel(Adversary adversary, int left) {
    double middle = left + PANEL_WIDTH / 2.0;
    label(middle, TOP - 15, "middle", adversary.name().toLowerCase(Locale.ROOT) + " schedule");
    label(middle, BOTTOM + 38, "middle", "processes");
    for (int decade = 0; decade <= decades; decade++) {
      double value = Math.pow(10, decade);
      add("<path d='M%d %.1f h%d' stroke='#ddd'/>", left, y(value), PANEL_WIDTH);
      String tick = String.format(Locale.ROOT, "%,.0f", value).replaceAll(",000,000$", "M");
      label(left - 8, y(value) + 4, "end", tick);
    }
    for (int size : sizes) {
      label(left + x(size), BOTTOM + 20, "middle", String.format(Locale.ROOT, "%,d", size));
    }
    for (Subject subject : Subject.values()) {
      drawSeries(subject, adversary, left);
    }
  }

  private void drawSeries(Subject subject, Adversary adversary, int left) {
    StringBuilder points = new StringBuilder();
    for (Result result : results) {
      if (result.trial().subject() == subject && result.trial().adversary() == adversary) {
        double x = left + x(result.trial().processes());
        double y = y(result.passage().mean());
        points.append(String.format(Locale.ROOT, " %.1f,%.1f", x, y));
        add("<circle cx='%.1f' cy='%.1f' r='3.5' fill='%s'/>", x, y, colourOf(subject));
      }
    }
    add(
        "<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>",
        points.toString().strip(), colourOf(subject));
  }

  private double x(int size) {
    double span = Math.log((double) sizes.get(sizes.size() - 1) / sizes.get(0));
    return PANEL_WIDTH * (span == 0 ? 0.5 : Math.log((double) size / sizes.get(0)) / span);
  }

  private double y(double value) {
    return BOTTOM - PANEL_HEIGHT * Math.log10(Math.max(1, value)) / decades;
  }

  private static String colourOf(Subject subject) {
    return COLOURS.get(subject.ordinal());
  }

  private void label(double x, double y, String anchor, String text) {
    add("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, text);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void add(String format, Object... arguments) {
    svg.append(String.format(Locale.ROOT, format, arguments)).append('\n');
  }
}

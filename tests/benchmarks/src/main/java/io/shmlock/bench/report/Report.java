package io.shmlock.bench.report;

import io.shmlock.bench.report.Figures.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.agrona.IoUtil;

/** The tables and charts for some results, which may be of several JDKs. */
public final class Report {
  private final List<Result> results;

  public Report(List<Result> results) {
    this.results =
        results.stream()
            .sorted(Comparator.comparingInt(result -> result.machine().feature()))
            .toList();
  }

  /** The verdicts, with a column for each JDK. Targets that nothing has measured are left out. */
  public String verdicts(List<? extends Presentation> cases) {
    Table table = tableByJdk("Case", "Figure", "Target");
    for (Presentation shown : cases) {
      for (Target target : shown.targets()) {
        if (of(shown).stream().anyMatch(result -> target.isMeasuredIn(result.figures()))) {
          List<String> row =
              new ArrayList<>(List.of(shown.name(), target.subject(), target.requirement()));
          jdks().forEach(jdk -> row.add(target.verdict(figuresOf(shown, jdk))));
          table.add(row);
        }
      }
    }
    return table.toString();
  }

  /** The rows of the charts in which a peer beats shmlock on some JDK, and by how much. */
  public String defeats(List<? extends Presentation> cases) {
    Table table = tableByJdk("Chart", "Setting", "Peer");
    for (Presentation shown : cases) {
      List<Row> peers =
          of(shown).stream()
              .flatMap(result -> result.figures().rows().stream())
              .filter(row -> row.lock().isPeer())
              .distinct()
              .toList();
      for (Chart chart : shown.charts()) {
        for (Row row : peers) {
          List<Double> leads =
              jdks().stream().map(jdk -> chart.leadOver(figuresOf(shown, jdk), row)).toList();
          if (leads.stream().anyMatch(lead -> lead > 1)) {
            List<String> cells =
                new ArrayList<>(List.of(chart.name(), row.setting(), row.lock().title()));
            leads.forEach(lead -> cells.add(Unit.RATIO.format(lead)));
            table.add(cells);
          }
        }
      }
    }
    return table.toString();
  }

  public boolean hasMiss(List<? extends Presentation> cases) {
    for (Presentation shown : cases) {
      for (Result result : of(shown)) {
        if (shown.targets().stream().anyMatch(target -> target.isMissedBy(result.figures()))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Writes a page of everything, with its charts, and returns its path. */
  public Path writeIn(Path directory, List<? extends Presentation> cases) throws IOException {
    Path charts = directory.resolve("charts");
    IoUtil.delete(charts.toFile(), false);
    StringBuilder page = new StringBuilder("# Benchmarks\n\n");
    page.append(machines()).append('\n').append(verdicts(cases));
    for (Presentation shown : cases) {
      page.append("\n## ").append(shown.name()).append("\n\n");
      page.append(section(shown, charts));
    }
    return Files.writeString(directory.resolve("report.md"), page);
  }

  /** What the results were measured on. */
  public String machines() {
    Table table = new Table(List.of("JDK", "Hardware", "Kernel"), 3);
    results.stream()
        .map(Result::machine)
        .distinct()
        .forEach(
            machine -> table.add(List.of(machine.java(), machine.hardware(), machine.kernel())));
    return table.toString();
  }

  /** One result's table, and what was left out of it. */
  public static String table(Presentation shown, Result result) {
    List<String> headings = new ArrayList<>(List.of("Setting", "Lock"));
    shown.columns().forEach(column -> headings.add(column.heading()));
    Table table = new Table(headings, 2);
    String lastSetting = "";
    for (Row row : result.figures().rows()) {
      List<String> cells = new ArrayList<>();
      cells.add(row.setting().equals(lastSetting) ? "" : row.setting());
      cells.add(row.lock().title());
      shown.columns().forEach(column -> cells.add(column.cell().apply(result.figures(), row)));
      table.add(cells);
      lastSetting = row.setting();
    }
    StringBuilder text = new StringBuilder(table.toString());
    result.leftOut().forEach(sentence -> text.append('\n').append(sentence).append('\n'));
    return text.toString();
  }

  /** Writes a case's charts into a directory, and returns Markdown for a page beside that. */
  public String section(Presentation shown, Path chartDirectory) throws IOException {
    List<String> parts = new ArrayList<>();
    for (Chart chart : shown.charts()) {
      Bars bars = new Bars(chart, of(shown));
      if (!bars.isEmpty()) {
        String file = chart.name() + ".svg";
        Files.writeString(Files.createDirectories(chartDirectory).resolve(file), bars.toSvg());
        parts.add("![%s](%s/%s)\n".formatted(chart.title(), chartDirectory.getFileName(), file));
      }
    }
    for (Result result : of(shown)) {
      parts.add(
          "<details><summary>Figures on %s</summary>\n\n%s\n</details>\n"
              .formatted(result.jdk(), table(shown, result)));
    }
    return String.join("\n", parts);
  }

  private Table tableByJdk(String... headings) {
    return new Table(Stream.concat(Stream.of(headings), jdks().stream()).toList(), headings.length);
  }

  private List<String> jdks() {
    return results.stream().map(Result::jdk).distinct().toList();
  }

  private List<Result> of(Presentation shown) {
    return results.stream().filter(result -> result.name().equals(shown.name())).toList();
  }

  private Figures figuresOf(Presentation shown, String jdk) {
    return of(shown).stream()
        .filter(result -> result.jdk().equals(jdk))
        .map(Result::figures)
        .findFirst()
        .orElseGet(Figures::new);
  }
}

package io.shmlock.bench.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A Markdown table, padded so that it reads well in a terminal too. Empty columns are dropped. */
final class Table {
  private final List<String> headings;
  private final int textColumns;
  private final List<List<String>> rows = new ArrayList<>();

  /** Columns after the first {@code textColumns} are aligned to the right. */
  Table(List<String> headings, int textColumns) {
    this.headings = headings;
    this.textColumns = textColumns;
  }

  void add(List<String> row) {
    rows.add(row);
  }

  @Override
  public String toString() {
    if (rows.isEmpty()) {
      return "";
    }
    List<Integer> shown =
        IntStream.range(0, headings.size())
            .filter(column -> rows.stream().anyMatch(row -> !row.get(column).isEmpty()))
            .boxed()
            .toList();
    StringBuilder text = new StringBuilder(line(headings, shown));
    for (int column : shown) {
      text.append('|').append("-".repeat(width(column) + 1));
      text.append(column < textColumns ? '-' : ':');
    }
    text.append("|\n");
    rows.forEach(row -> text.append(line(row, shown)));
    return text.toString();
  }

  private String line(List<String> cells, List<Integer> shown) {
    StringBuilder line = new StringBuilder();
    for (int column : shown) {
      String cell = cells.get(column);
      String padding = " ".repeat(width(column) - cell.length());
      line.append("| ").append(column < textColumns ? cell + padding : padding + cell).append(' ');
    }
    return line.append("|\n").toString();
  }

  private int width(int column) {
    return rows.stream()
        .mapToInt(row -> row.get(column).length())
        .reduce(headings.get(column).length(), Math::max);
  }
}

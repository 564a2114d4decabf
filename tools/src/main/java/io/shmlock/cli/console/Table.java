package io.shmlock.cli.console;

import java.util.ArrayList;
import java.util.List;

/** Columns of printable text. A heading that begins with {@code >} aligns its column right. */
public final class Table {
  private static final String RIGHT = ">";

  private final List<String> headings;
  private final List<List<String>> rows = new ArrayList<>();

  public Table(String... headings) {
    this.headings = List.of(headings);
    rows.add(this.headings.stream().map(heading -> heading.replace(RIGHT, "")).toList());
  }

  public void add(Object... cells) {
    rows.add(List.of(cells).stream().map(String::valueOf).toList());
  }

  public List<String> lines(String indent) {
    int[] widths = new int[headings.size()];
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] = Math.max(widths[column], width(row.get(column)));
      }
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder(indent);
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        String padding = " ".repeat(widths[column] - width(cell));
        boolean right = headings.get(column).startsWith(RIGHT);
        line.append(right ? padding : cell).append(right ? cell : padding).append("  ");
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }

  private static int width(String cell) {
    return cell.codePointCount(0, cell.length());
  }
}

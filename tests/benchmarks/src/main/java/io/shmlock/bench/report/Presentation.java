package io.shmlock.bench.report;

import java.util.List;

/** How a case's figures are shown and judged. */
public interface Presentation {
  /** The name on the command line, in file names and in the page's markers. */
  String name();

  List<Column> columns();

  List<Target> targets();

  default List<Chart> charts() {
    return List.of();
  }
}

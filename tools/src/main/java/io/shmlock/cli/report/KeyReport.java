package io.shmlock.cli.report;

import io.shmlock.KeySnapshot;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.LockSnapshot.State;
import io.shmlock.LockSnapshot.Waiter;
import io.shmlock.cli.console.KeyNames;
import io.shmlock.cli.console.Palette;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Table;
import io.shmlock.cli.console.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A table's keys for people, as printable lines. */
record KeyReport(Reading reading, Keys keys, Palette palette) {
  String summary() {
    Keys table = reading.wholeTable.orElseThrow();
    return palette.heading("Keys: ")
        + String.join(
            ", ",
            TextReport.count(table.inUse().size())
                + " in use of "
                + TextReport.count(table.limit()),
            TextReport.count(table.held().size()) + " held",
            TextReport.count(table.read().size()) + " read",
            TextReport.count(table.marked().size()) + " marked");
  }

  /** Awaited keys come first. The key ends its row, so that no script of its own can reorder it. */
  List<String> rows() {
    if (keys.all().isEmpty()) {
      return List.of();
    }
    Table table = new Table("STATE", "HOLDER", "WAITERS", "KEY");
    List<KeySnapshot> sorted = new ArrayList<>(keys.all());
    sorted.sort(Comparator.comparing(key -> key.waiters().isEmpty()));
    for (KeySnapshot key : sorted) {
      table.add(
          state(key),
          holder(key),
          list(key.waiters().stream().map(this::waiter)),
          KeyNames.of(key));
    }
    return table.lines(TextReport.INDENT);
  }

  private static String state(KeySnapshot key) {
    if (key.state() == State.INCONSISTENT) {
      return "marked";
    }
    boolean read = key.state() == State.HELD && key.holder().isEmpty();
    return (read ? "read" : Reading.spelling(key.state()).replace('_', ' '))
        + (key.inconsistent() ? ", marked" : "");
  }

  private String holder(KeySnapshot key) {
    return key.holder()
        .map(held -> pid(held.member()) + " thread " + Printable.quoted(held.threadName()))
        .orElseGet(() -> list(key.readers().stream().map(this::pid)));
  }

  private String waiter(Waiter waiter) {
    return pid(waiter.member())
        + (waiter.threads() > 1 ? " x" + waiter.threads() : "")
        + reading.waited(waiter).map(time -> " for " + Times.format(time)).orElse("");
  }

  private String pid(Member member) {
    return TextReport.pid(member) + (reading.process(member).stopped() ? " (stopped)" : "");
  }

  private static String list(Stream<String> items) {
    String joined = items.collect(Collectors.joining(", "));
    return joined.isEmpty() ? "-" : joined;
  }
}

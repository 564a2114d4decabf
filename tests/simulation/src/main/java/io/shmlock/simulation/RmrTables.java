package io.shmlock.simulation;

import io.shmlock.simulation.RmrMeter.Cost;
import io.shmlock.simulation.RmrMeter.Result;
import io.shmlock.simulation.RmrMeter.Subject;
import io.shmlock.simulation.RmrMeter.Trial;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** Lays results out with a row for each lock, schedule and abort rate, and a column for each N. */
record RmrTables(List<Result> results) {
  static List<String> rowOf(Trial trial) {
    return List.of(
        trial.subject().label(),
        trial.adversary().name().toLowerCase(Locale.ROOT),
        trial.abortPercent() + "%");
  }

  String markdown() {
    Predicate<Trial> tree = trial -> trial.subject() == Subject.TREE;
    return String.join(
        "\n",
        table("RMRs per passage: mean / p99", trial -> true, RmrTables::passage),
        table(
            "RMRs per abort: mean / p99 (share of attempts that aborted)",
            trial -> trial.abortPercent() > 0,
            RmrTables::abort),
        table(
            "Mean RMRs per passage, divided by Δ",
            tree.or(trial -> trial.subject() == Subject.WHOLE_LOCK),
            result -> number(result.passage().mean() / result.arity())),
        table(
            "Share of guesses that were wrong",
            tree,
            r -> String.format(Locale.ROOT, "%.3f", (double) r.wrongGuesses() / r.guesses())));
  }

  private String table(String title, Predicate<Trial> shown, Function<Result, String> cell) {
    List<String> head = new ArrayList<>(List.of("Lock", "Schedule", "Signals"));
    results.stream()
        .map(r -> String.format(Locale.ROOT, "N = %,d (Δ = %d)", r.trial().processes(), r.arity()))
        .distinct()
        .forEach(head::add);
    Map<List<String>, List<String>> rows = new LinkedHashMap<>();
    for (Result result : results) {
      if (shown.test(result.trial())) {
        rows.computeIfAbsent(rowOf(result.trial()), labels -> new ArrayList<>(labels))
            .add(cell.apply(result));
      }
    }
    StringBuilder text = new StringBuilder("### " + title + "\n\n");
    text.append(line(head)).append(line(Collections.nCopies(head.size(), "---")));
    rows.values().forEach(row -> text.append(line(row)));
    return text.toString();
  }

  private static String passage(Result result) {
    Cost passage = result.passage();
    if (result.cutShort()) {
      return (passage.attempts() == 0 ? ">" : "~") + number(passage.mean());
    }
    return cost(passage);
  }

  private static String abort(Result result) {
    long aborts = result.abort().attempts();
    if (aborts == 0) {
      return "–";
    }
    long percent = Math.round(100.0 * aborts / (aborts + result.passage().attempts()));
    return cost(result.abort()) + " (" + percent + "%)";
  }

  private static String cost(Cost cost) {
    return number(cost.mean()) + String.format(Locale.ROOT, " / %,d", cost.p99());
  }

  private static String number(double value) {
    return String.format(Locale.ROOT, value < 100 ? "%.1f" : "%,.0f", value);
  }

  private static String line(List<String> cells) {
    return "| " + String.join(" | ", cells) + " |\n";
  }
}

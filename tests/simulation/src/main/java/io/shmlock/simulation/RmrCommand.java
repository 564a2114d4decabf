package io.shmlock.simulation;

import io.shmlock.layout.Layout;
import io.shmlock.simulation.RmrMeter.Adversary;
import io.shmlock.simulation.RmrMeter.Result;
import io.shmlock.simulation.RmrMeter.Subject;
import io.shmlock.simulation.RmrMeter.Trial;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The command behind bin/rmr. */
@Command(
    name = "bin/rmr",
    description = "Counts remote memory references in the simulator, and prints Markdown tables.",
    sortOptions = false,
    showDefaultValues = true)
public final class RmrCommand implements Callable<Integer> {
  private static final String TABLES_BEGIN = "<!-- bin/rmr --docs writes from here -->\n";
  private static final String TABLES_END = "<!-- to here -->\n";
  private static final int ATTEMPTS = 4_000;
  private static final int FEWEST_ATTEMPTS_EACH = 2;

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  private CommandSpec spec;

  @Option(names = "--sizes", split = ",", paramLabel = "N", description = "Numbers of processes.")
  private List<Integer> sizes = List.of(2, 9, 64, 625, 7776);

  @Option(
      names = "--aborts",
      split = ",",
      paramLabel = "PERCENT",
      description = "Shares of attempts that get an abort signal. The chart shows the lowest.")
  private List<Integer> aborts = List.of(0, 10, 50);

  @Option(names = "--seed", paramLabel = "N", description = "The seed of every trial.")
  private long seed = 1;

  @Option(names = "--svg", paramLabel = "FILE", description = "Write the chart to this file.")
  private @Nullable Path svg;

  @Option(names = "--docs", description = "Update docs/rmr.md and docs/rmr.svg.")
  private boolean docs;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  @SuppressWarnings("UnusedVariable") // Picocli reads it.
  private boolean help;

  public static void main(String[] args) {
    System.exit(new CommandLine(new RmrCommand()).execute(args));
  }

  @Override
  public Integer call() throws IOException {
    requireWithin("--sizes", sizes, 2, Layout.MAX_CAPACITY);
    requireWithin("--aborts", aborts, 0, 100);
    if (svg != null
        && (Files.isDirectory(svg)
            || !Files.isDirectory(svg.toAbsolutePath().resolveSibling(".")))) {
      throw new ParameterException(
          spec.commandLine(), "--svg must name a file in a folder that exists, not " + svg);
    }
    List<Result> results = measure(trials());
    String tables = new RmrTables(results).markdown();
    String chart = new RmrChart(results).svg();
    spec.commandLine().getOut().print(tables);
    spec.commandLine().getOut().flush();
    if (svg != null) {
      Files.writeString(svg, chart);
    }
    if (docs) {
      Path folder = Path.of(System.getProperty("shmlock.checkout", "."), "docs");
      replaceTables(folder.resolve("rmr.md"), tables);
      Files.writeString(folder.resolve("rmr.svg"), chart);
    }
    return 0;
  }

  private List<Trial> trials() {
    List<Trial> trials = new ArrayList<>();
    for (Subject subject : Subject.values()) {
      for (Adversary adversary : Adversary.values()) {
        for (int percent : new TreeSet<>(aborts)) {
          if (percent == 0 || subject.isAbortable()) {
            new TreeSet<>(sizes)
                .forEach(n -> trials.add(new Trial(subject, n, adversary, percent)));
          }
        }
      }
    }
    return trials;
  }

  private List<Result> measure(List<Trial> trials) {
    RmrMeter meter = RmrMeter.start();
    PrintWriter progress = spec.commandLine().getErr();
    List<Result> results = new ArrayList<>();
    for (Trial trial : trials) {
      int attemptsEach = Math.max(FEWEST_ATTEMPTS_EACH, ATTEMPTS / trial.processes());
      Result result = meter.measure(trial, attemptsEach, seed);
      results.add(result);
      progress.printf(
          "[%d/%d] %s: %.1f%n",
          results.size(), trials.size(), describe(trial), result.passage().mean());
      progress.flush();
    }
    return results;
  }

  private static String describe(Trial trial) {
    return String.join(", ", RmrTables.rowOf(trial)) + " aborts, N = " + trial.processes();
  }

  private void requireWithin(String option, List<Integer> values, int least, int most) {
    if (values.isEmpty() || values.stream().anyMatch(value -> value < least || value > most)) {
      throw new ParameterException(
          spec.commandLine(), option + " takes numbers from " + least + " to " + most);
    }
  }

  private static void replaceTables(Path page, String tables) throws IOException {
    String text = Files.readString(page);
    int begin = text.indexOf(TABLES_BEGIN);
    int end = text.indexOf(TABLES_END, begin);
    if (begin < 0 || end < 0) {
      throw new IOException(page + " has lost the comments that mark its tables");
    }
    Files.writeString(
        page, text.substring(0, begin) + TABLES_BEGIN + "\n" + tables + "\n" + text.substring(end));
  }
}

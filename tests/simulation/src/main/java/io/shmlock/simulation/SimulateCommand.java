package io.shmlock.simulation;

import io.shmlock.simulation.Report.Failure;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The command behind bin/simulate. */
@Command(
    name = "bin/simulate",
    description = "Runs the lock's code in a deterministic simulator, one shared access at a time.",
    sortOptions = false,
    exitCodeOnExecutionException = 3,
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Every property held",
      "1:A property was broken, or a mutation was missed",
      "2:Wrong usage",
      "3:The simulator itself failed"
    })
public final class SimulateCommand implements Callable<Integer> {
  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  private CommandSpec spec;

  @Parameters(
      paramLabel = "CHECK",
      description = "A check, or the start of several names, such as kill-. The default is all.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--list", description = "Describe the checks, and run nothing.")
  private boolean list;

  @Option(
      names = "--time",
      paramLabel = "TIME",
      converter = TimeConverter.class,
      description = "Go as deep as this time allows, such as 90s, 20m or 8h. The checks share it.")
  private @Nullable Duration time;

  @Option(names = "--seed", paramLabel = "N", description = "The first seed. The default is 1.")
  private long seed = Effort.QUICK.seed();

  @Option(names = "--replay", paramLabel = "CASE", description = "Print every step of one case.")
  private @Nullable String replay;

  @Option(names = "--mutation", paramLabel = "NAME", description = "Put a known bug in first.")
  private @Nullable String mutationName;

  @Option(names = "--mutations", description = "Show that each known bug is caught.")
  private boolean mutations;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  @SuppressWarnings("UnusedVariable") // Picocli reads it.
  private boolean help;

  public static void main(String[] args) {
    System.exit(new CommandLine(new SimulateCommand()).execute(args));
  }

  @Override
  public Integer call() {
    if (seed < 0 || seed > 999_999_999_999_999L) {
      throw usage("--seed must be from 0 to 999999999999999, not " + seed);
    }
    if (mutations) {
      if (!names.isEmpty() || list || time != null || replay != null || mutationName != null) {
        throw usage("--mutations goes with no check and no other option but --seed");
      }
      return catchMutations();
    }
    Simulator simulator = mutationName == null ? Simulator.start() : Simulator.start(mutation());
    List<String> checks = select(simulator.checks());
    if (list) {
      checks.forEach(check -> print("%-23s %s", check, simulator.describe(check)));
      return 0;
    }
    return replay != null ? replay(simulator, checks, replay) : run(simulator, checks);
  }

  /** The failure of a check, its trace, and the command that shows all of it. */
  static String explain(String check, Report report, String moreOptions) {
    Failure failure = report.failure().orElseThrow();
    return String.join("\n", report.trace())
        + "\nFAILED "
        + check
        + ": "
        + failure.message()
        + "\nReplay: bin/simulate "
        + check
        + moreOptions
        + " --replay "
        + failure.caseName();
  }

  private int run(Simulator simulator, List<String> checks) {
    long start = System.nanoTime();
    int failed = 0;
    for (int i = 0; i < checks.size(); i++) {
      String check = checks.get(i);
      long began = System.nanoTime();
      int checksLeft = checks.size() - i;
      Optional<Duration> share =
          Optional.ofNullable(time).map(all -> all.minusNanos(began - start).dividedBy(checksLeft));
      Report report = simulator.run(check, new Effort(seed, share));
      double seconds = (System.nanoTime() - began) / 1e9;
      print("[%d/%d] %s, %.1f s: %s", i + 1, checks.size(), check, seconds, report.reach());
      print("    %s", figures(report));
      if (report.failure().isPresent()) {
        print("%s", explain(check, report, mutationOption()));
        failed++;
      }
    }
    print("%d passed, %d failed", checks.size() - failed, failed);
    return failed == 0 ? 0 : 1;
  }

  private int replay(Simulator simulator, List<String> checks, String caseName) {
    if (checks.size() != 1 || time != null) {
      throw usage("--replay needs the name of one check, and no --time");
    }
    Report report;
    try {
      report = simulator.replay(checks.get(0), caseName, Integer.MAX_VALUE);
    } catch (IllegalArgumentException e) {
      throw usage(String.valueOf(e.getMessage()));
    }
    if (report.failure().isPresent()) {
      print("%s", explain(checks.get(0), report, mutationOption()));
      return 1;
    }
    print("%s%nEvery property held: %s", String.join("\n", report.trace()), figures(report));
    return 0;
  }

  private int catchMutations() {
    int missed = 0;
    for (Mutation mutation : Mutation.values()) {
      Report report =
          Simulator.start(mutation).run(mutation.check(), new Effort(seed, Optional.empty()));
      print(
          "%-28s %-16s %s after %,d runs%s",
          mutation.label(),
          mutation.check(),
          report.failure().isPresent() ? "caught" : "MISSED",
          report.figure(Figure.RUNS),
          report.failure().map(failure -> ": " + failure.message()).orElse(""));
      missed += report.failure().isPresent() ? 0 : 1;
    }
    return missed == 0 ? 0 : 1;
  }

  private List<String> select(List<String> all) {
    List<String> selected = new ArrayList<>();
    for (String name : names) {
      List<String> found =
          all.contains(name)
              ? List.of(name)
              : all.stream().filter(check -> check.startsWith(name)).toList();
      if (found.isEmpty()) {
        throw usage("no check's name starts with '" + name + "'. See --list.");
      }
      selected.addAll(found);
    }
    return names.isEmpty() ? all : selected.stream().distinct().toList();
  }

  private Mutation mutation() {
    List<String> labels = Arrays.stream(Mutation.values()).map(Mutation::label).toList();
    int index = labels.indexOf(mutationName);
    if (index < 0) {
      throw usage("'" + mutationName + "' is none of the mutations " + String.join(", ", labels));
    }
    return Mutation.values()[index];
  }

  private String mutationOption() {
    return mutationName == null ? "" : " --mutation " + mutationName;
  }

  private static String figures(Report report) {
    return report.figures().entrySet().stream()
        .map(e -> String.format(Locale.ROOT, "%s %,d", e.getKey().label(), e.getValue()))
        .collect(Collectors.joining("; "));
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void print(String format, Object... arguments) {
    PrintWriter out = spec.commandLine().getOut();
    out.println(String.format(Locale.ROOT, format, arguments));
    out.flush();
  }
}

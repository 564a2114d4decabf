package io.shmlock.simulation.check;

import io.shmlock.simulation.Effort;
import io.shmlock.simulation.Report;
import io.shmlock.simulation.Report.Failure;
import io.shmlock.simulation.Simulator;
import io.shmlock.simulation.check.Catalogue.Check;
import java.util.List;
import java.util.Map;

/** The simulator as it runs inside a sandbox. */
public final class Checker implements Simulator {
  private static final int FAILURE_TRACE_LINES = 150;

  private final Map<String, Check> checks = Catalogue.all();

  @Override
  public List<String> checks() {
    return List.copyOf(checks.keySet());
  }

  @Override
  public String describe(String check) {
    return find(check).scenario().describe() + ": " + find(check).exploration().describe();
  }

  @Override
  public Report run(String check, Effort effort) {
    Runs runs = new Runs(find(check).scenario(), effort);
    String reach = find(check).exploration().explore(runs);
    return runs.report(reach, runs.failure().map(f -> traceOf(check, f)).orElse(List.of()));
  }

  @Override
  public Report replay(String check, String caseName, int traceLines) {
    return Runs.replay(find(check).scenario(), Case.parse(caseName), traceLines);
  }

  private List<String> traceOf(String check, Failure failure) {
    Report again = replay(check, failure.caseName(), FAILURE_TRACE_LINES);
    if (again.failure().filter(failure::equals).isEmpty()) {
      throw new IllegalStateException(check + " is not deterministic: " + failure + " is gone");
    }
    return again.trace();
  }

  private Check find(String name) {
    Check check = checks.get(name);
    if (check == null) {
      throw new IllegalArgumentException("there is no check named '" + name + "'");
    }
    return check;
  }
}

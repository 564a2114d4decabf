package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.FILELOCK;
import static io.shmlock.bench.locks.Contestant.PTHREAD_JNA;
import static io.shmlock.bench.report.Metric.COLD_THROUGHPUT;
import static io.shmlock.bench.report.Metric.COMPILING;
import static io.shmlock.bench.report.Metric.CPU;
import static io.shmlock.bench.report.Metric.FAIRNESS;
import static io.shmlock.bench.report.Metric.MAX;
import static io.shmlock.bench.report.Metric.P50;
import static io.shmlock.bench.report.Metric.P99;
import static io.shmlock.bench.report.Metric.P999;
import static io.shmlock.bench.report.Metric.P9999;
import static io.shmlock.bench.report.Metric.THROUGHPUT;
import static io.shmlock.bench.report.Target.Bound.ABOVE;
import static io.shmlock.bench.report.Target.Bound.AT_MOST;

import io.shmlock.bench.report.Chart;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.run.Contest.Load;
import java.util.List;
import java.util.stream.Stream;

/** JVMs that work for 200 ns inside the lock and 2 µs outside. */
final class WorkingCase extends ContendedCase {
  WorkingCase() {
    super(new Load(200, 2000));
  }

  @Override
  public String name() {
    return "working";
  }

  @Override
  public boolean inheritsWorkers() {
    return true;
  }

  @Override
  public List<Column> columns() {
    return List.of(
        Column.median("Passages", THROUGHPUT),
        Column.range(THROUGHPUT),
        Column.ratio("To JNA", PTHREAD_JNA, THROUGHPUT),
        Column.ratio("The same, in warm-up", PTHREAD_JNA, COLD_THROUGHPUT),
        Column.median("Wait p50", P50),
        Column.median("p99", P99),
        Column.median("p99.9", P999),
        Column.median("p99.99", P9999),
        Column.median("Max", MAX),
        Column.median("Least/most", FAIRNESS),
        Column.median("CPU", CPU),
        Column.median("JIT", COMPILING));
  }

  @Override
  Stream<Target> targetsFor(Row ours) {
    String throughput = ours.setting() + ": throughput, to ";
    String wait = ours.setting() + ": p99.9 wait, to ";
    return Stream.of(
        Target.ratio(throughput + "JNA", ours, PTHREAD_JNA, THROUGHPUT, ABOVE, 1),
        Target.ratio(throughput + "FileLock", ours, FILELOCK, THROUGHPUT, ABOVE, 1),
        Target.ratio(wait + "JNA", ours, PTHREAD_JNA, P999, AT_MOST, 1),
        Target.ratio(wait + "FileLock", ours, FILELOCK, P999, AT_MOST, 1));
  }

  @Override
  public List<Chart> charts() {
    return List.of(
        new Chart(name(), "With work: passages a second (more is better)", THROUGHPUT),
        new Chart("working-wait", "With work: p99.9 of the wait (less is better)", P999));
  }
}

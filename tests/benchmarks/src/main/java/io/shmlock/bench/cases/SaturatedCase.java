package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.FILELOCK;
import static io.shmlock.bench.locks.Contestant.PTHREAD_JNA;
import static io.shmlock.bench.report.Metric.COMPILING;
import static io.shmlock.bench.report.Metric.CPU;
import static io.shmlock.bench.report.Metric.FAIRNESS;
import static io.shmlock.bench.report.Metric.THROUGHPUT;
import static io.shmlock.bench.report.Metric.WINDOW_FAIRNESS;
import static io.shmlock.bench.report.Target.Bound.AT_LEAST;

import io.shmlock.bench.report.Chart;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.run.Contest.Load;
import java.util.List;
import java.util.stream.Stream;

/** JVMs that do nothing but lock, count and unlock. */
final class SaturatedCase extends ContendedCase {
  SaturatedCase() {
    super(Load.SATURATED);
  }

  @Override
  public String name() {
    return "saturated";
  }

  @Override
  public List<Column> columns() {
    return List.of(
        Column.median("Passages", THROUGHPUT),
        Column.range(THROUGHPUT),
        Column.ratio("To JNA", PTHREAD_JNA, THROUGHPUT),
        Column.ratio("To FileLock", FILELOCK, THROUGHPUT),
        Column.median("Least/most", FAIRNESS),
        Column.median("In a window", WINDOW_FAIRNESS),
        Column.median("CPU", CPU),
        Column.median("JIT", COMPILING));
  }

  @Override
  Stream<Target> targetsFor(Row ours) {
    String throughput = ours.setting() + ": throughput, to ";
    return Stream.of(
        Target.ratio(throughput + "JNA", ours, PTHREAD_JNA, THROUGHPUT, AT_LEAST, 10),
        Target.ratio(throughput + "FileLock", ours, FILELOCK, THROUGHPUT, AT_LEAST, 50),
        Target.median(ours.setting() + ": least served, of most", ours, FAIRNESS, AT_LEAST, 0.5));
  }

  @Override
  public List<Chart> charts() {
    return List.of(new Chart(name(), "Saturated: passages a second (more is better)", THROUGHPUT));
  }
}

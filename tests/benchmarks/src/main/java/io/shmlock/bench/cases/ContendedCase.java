package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.FILELOCK;
import static io.shmlock.bench.locks.Contestant.FLOOR;
import static io.shmlock.bench.locks.Contestant.PTHREAD_C;
import static io.shmlock.bench.locks.Contestant.PTHREAD_JNA;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_STRICT;
import static io.shmlock.bench.locks.Contestant.TREE;
import static io.shmlock.bench.report.Metric.COLD_THROUGHPUT;
import static io.shmlock.bench.report.Metric.COMPILING;
import static io.shmlock.bench.report.Metric.CPU;
import static io.shmlock.bench.report.Metric.FAIRNESS;
import static io.shmlock.bench.report.Metric.THROUGHPUT;
import static io.shmlock.bench.report.Metric.WINDOW_FAIRNESS;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.run.Contest;
import io.shmlock.bench.run.Contest.Load;
import io.shmlock.bench.run.Plan;
import io.shmlock.bench.run.Session;
import java.io.IOException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Stream;

/** What the cases with many JVMs at one lock have in common. */
abstract class ContendedCase implements Case {
  private final Load load;

  ContendedCase(Load load) {
    this.load = load;
  }

  /** The targets for shmlock's row of one setting. */
  abstract Stream<Target> targetsFor(Row ours);

  @Override
  public List<Contestant> judged() {
    return List.of(SHMLOCK, PTHREAD_JNA, FILELOCK);
  }

  @Override
  public List<Contestant> others() {
    return List.of(SHMLOCK_STRICT, TREE, FLOOR, PTHREAD_C);
  }

  @Override
  public void measure(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException {
    for (int count : session.plan().jvms()) {
      Map<Contestant, long[]> served = new EnumMap<>(Contestant.class);
      session.warmUp(
          locks,
          lock ->
              figures.add(
                  row(count, lock), COLD_THROUGHPUT, Contest.rehearse(session, lock, count, load)));
      session.inRounds(
          locks,
          lock -> {
            Contest contest = Contest.run(session, lock, count, load);
            Row row = row(count, lock);
            figures.add(row, THROUGHPUT, contest.passagesPerSecond());
            long[] passages = contest.passages();
            long[] soFar = served.computeIfAbsent(lock, unused -> new long[count]);
            Arrays.setAll(soFar, seat -> soFar[seat] + passages[seat]);
            figures.add(row, WINDOW_FAIRNESS, leastOverMost(passages));
            figures.add(row, CPU, contest.cpuShare());
            figures.add(row, COMPILING, contest.compilingShare());
            if (load.inside() > 0) {
              figures.pool(row, contest.waits());
            }
          });
      served.forEach((lock, all) -> figures.add(row(count, lock), FAIRNESS, leastOverMost(all)));
    }
  }

  @Override
  public List<Target> targets() {
    return Plan.JUDGED_JVMS.stream().flatMap(count -> targetsFor(row(count, SHMLOCK))).toList();
  }

  private static double leastOverMost(long[] passages) {
    LongSummaryStatistics each = Arrays.stream(passages).summaryStatistics();
    return (double) each.getMin() / Math.max(1, each.getMax());
  }

  private static Row row(int count, Contestant lock) {
    return new Row(count + (count == 1 ? " JVM" : " JVMs"), lock);
  }
}

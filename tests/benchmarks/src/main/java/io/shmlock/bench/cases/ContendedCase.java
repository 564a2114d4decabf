package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.CHRONICLE;
import static io.shmlock.bench.locks.Contestant.CHRONICLE_QUEUE;
import static io.shmlock.bench.locks.Contestant.FILELOCK;
import static io.shmlock.bench.locks.Contestant.FLOOR;
import static io.shmlock.bench.locks.Contestant.PORTABLE;
import static io.shmlock.bench.locks.Contestant.PORTABLE_PLAIN;
import static io.shmlock.bench.locks.Contestant.PTHREAD_JNA;
import static io.shmlock.bench.locks.Contestant.RELEASE;
import static io.shmlock.bench.locks.Contestant.RELEASE_PLAIN;
import static io.shmlock.bench.locks.Contestant.REVISION;
import static io.shmlock.bench.locks.Contestant.REVISION_MIXED;
import static io.shmlock.bench.locks.Contestant.REVISION_PLAIN;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_AGRONA;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_MIXED;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_SPIN;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_STRICT;
import static io.shmlock.bench.locks.Contestant.TREE;
import static io.shmlock.bench.report.Metric.COLD_THROUGHPUT;
import static io.shmlock.bench.report.Metric.COMPILING;
import static io.shmlock.bench.report.Metric.CPU;
import static io.shmlock.bench.report.Metric.FAIRNESS;
import static io.shmlock.bench.report.Metric.THROUGHPUT;
import static io.shmlock.bench.report.Metric.WINDOW_FAIRNESS;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.report.Topic;
import io.shmlock.bench.report.Unit;
import io.shmlock.bench.run.Contest;
import io.shmlock.bench.run.Contest.Terms;
import io.shmlock.bench.run.Load;
import io.shmlock.bench.run.Plan;
import io.shmlock.bench.run.Plan.Contention;
import io.shmlock.bench.run.Session;
import io.shmlock.bench.run.Shape;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Stream;

/** What the cases with many JVMs at one lock have in common. */
abstract class ContendedCase extends Case {
  ContendedCase(Topic topic, String name, List<Contestant> judged, List<Contestant> others) {
    super(topic, name, judged, others);
  }

  /** The shapes of a standard run. */
  abstract List<Shape> shapes();

  abstract List<Load> loads(Plan plan);

  /** Whether a standard run needs this lock in this shape. Each JVM costs seconds of warm-up. */
  boolean needs(Contestant lock, Shape shape) {
    return true;
  }

  String settingOf(Terms terms) {
    return terms.shape().toString();
  }

  Duration window(Plan plan) {
    return plan.window();
  }

  int rounds(Plan plan) {
    return plan.rounds();
  }

  /** Warms a lock up for one setting, and returns the throughput meanwhile. */
  double rehearse(Session session, Contestant lock, Terms terms)
      throws IOException, InterruptedException {
    return Contest.rehearse(session, lock, terms);
  }

  @Override
  public List<Contestant> onRequest() {
    return Stream.of(
            SHMLOCK_MIXED,
            SHMLOCK_AGRONA,
            SHMLOCK_SPIN,
            SHMLOCK_STRICT,
            PORTABLE,
            PORTABLE_PLAIN,
            REVISION,
            REVISION_PLAIN,
            REVISION_MIXED,
            RELEASE,
            RELEASE_PLAIN,
            TREE,
            FLOOR,
            PTHREAD_JNA,
            CHRONICLE,
            CHRONICLE_QUEUE,
            FILELOCK)
        .filter(lock -> !judged().contains(lock) && !others().contains(lock))
        .toList();
  }

  @Override
  public void measure(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException {
    Plan plan = session.plan();
    Contention chosen = plan.contention();
    boolean everyLock = chosen.everyLock() || !chosen.shapes().isEmpty();
    for (Shape shape : chosen.shapes().isEmpty() ? shapes() : chosen.shapes()) {
      List<Contestant> present =
          locks.stream()
              .filter(lock -> shape.threads() == 1 || lock.servesThreads())
              .filter(lock -> everyLock || needs(lock, shape))
              .toList();
      for (Load load : loads(plan)) {
        measure(session, present, new Terms(shape, load, window(plan)), figures);
      }
    }
  }

  /** Measures one setting. */
  void measure(Session session, List<Contestant> locks, Terms terms, Figures figures)
      throws IOException, InterruptedException {
    String setting = settingOf(terms);
    Map<Contestant, long[]> served = new EnumMap<>(Contestant.class);
    session.warmUp(
        locks,
        lock ->
            figures.add(
                new Row(setting, lock),
                COLD_THROUGHPUT,
                rehearse(session, lock, terms.suiting(lock))));
    session.inRounds(
        rounds(session.plan()),
        locks,
        lock -> {
          Contest contest = Contest.run(session, lock, terms.suiting(lock));
          Row row = new Row(setting, lock);
          figures.add(row, THROUGHPUT, contest.passagesPerSecond());
          long[] passages = contest.passages();
          long[] soFar = served.computeIfAbsent(lock, unused -> new long[passages.length]);
          Arrays.setAll(soFar, seat -> soFar[seat] + passages[seat]);
          figures.add(row, WINDOW_FAIRNESS, contest.fairness());
          figures.add(row, CPU, contest.cpuShare());
          figures.add(row, COMPILING, contest.compilingShare());
          if (terms.load().timesWaits()) {
            figures.pool(row, contest.waits());
          }
        });
    served.keySet().removeIf(Contestant::isLocal);
    served.forEach(
        (lock, all) -> figures.add(new Row(setting, lock), FAIRNESS, leastOverMost(all)));
  }

  /** The throughput beside a lock from C, then a case's own columns, then fairness and cost. */
  static List<Column> columnsBeside(Contestant inC, Column... own) {
    List<Column> columns = new ArrayList<>();
    columns.add(Column.median("Passages", THROUGHPUT));
    columns.add(Column.range(THROUGHPUT));
    columns.add(Column.ratio("To C", inC, THROUGHPUT));
    columns.addAll(List.of(own));
    columns.add(Column.median("Least/most JVM", FAIRNESS));
    columns.add(Column.median("Thread, in a window", WINDOW_FAIRNESS));
    columns.add(Column.median("CPU", CPU));
    columns.add(Column.median("JIT", COMPILING));
    return columns;
  }

  /** A setting's name where the work varies too. */
  static String withWork(Terms terms) {
    return "%s, %s in, %s out"
        .formatted(
            terms.shape(),
            Unit.NANOS.format((double) terms.load().inside()),
            Unit.NANOS.format((double) terms.load().outside()));
  }

  private static double leastOverMost(long[] passages) {
    LongSummaryStatistics each = Arrays.stream(passages).summaryStatistics();
    return (double) each.getMin() / Math.max(1, each.getMax());
  }
}

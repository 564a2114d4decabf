package io.shmlock.bench.cases;

import static io.shmlock.bench.locks.Contestant.REENTRANT;
import static io.shmlock.bench.locks.Contestant.REENTRANT_PLAIN;
import static io.shmlock.bench.locks.Contestant.REVISION;
import static io.shmlock.bench.locks.Contestant.REVISION_PLAIN;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.locks.Contestant.SHMLOCK_PLAIN;
import static io.shmlock.bench.report.Metric.TIME;
import static io.shmlock.bench.report.Target.Bound.AT_MOST;
import static io.shmlock.bench.report.Target.Figure.ratio;
import static io.shmlock.bench.report.Target.rowsOf;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.micro.DeepCall;
import io.shmlock.bench.report.Column;
import io.shmlock.bench.report.Target;
import io.shmlock.bench.report.Topic;
import java.util.List;

/** A passage whose callers have used up much of the depth to which the JIT inlines. */
final class DeepCallCase extends AloneCase {
  DeepCallCase() {
    super(
        Topic.LOCKS,
        "deep-call",
        List.of(SHMLOCK, SHMLOCK_PLAIN, REENTRANT, REENTRANT_PLAIN),
        List.of());
  }

  @Override
  public List<Contestant> onRequest() {
    return List.of(REVISION, REVISION_PLAIN);
  }

  @Override
  Class<?> benchmark() {
    return DeepCall.class;
  }

  @Override
  public List<Column> columns() {
    return columns("To ReentrantLock", REENTRANT);
  }

  @Override
  public List<Target> targets() {
    return List.of(
        new Target(
            "to ReentrantLock",
            rowsOf(SHMLOCK, SHMLOCK_PLAIN),
            ratio(REENTRANT, TIME),
            AT_MOST,
            1.3));
  }
}

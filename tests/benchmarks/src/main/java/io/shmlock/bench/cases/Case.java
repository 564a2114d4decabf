package io.shmlock.bench.cases;

import io.shmlock.bench.locks.Contestant;
import io.shmlock.bench.report.Figures;
import io.shmlock.bench.report.Machine;
import io.shmlock.bench.report.Presentation;
import io.shmlock.bench.report.Result;
import io.shmlock.bench.report.Topic;
import io.shmlock.bench.run.Session;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One thing that is measured. */
public abstract class Case implements Presentation {
  private final Topic topic;
  private final String name;
  private final List<Contestant> judged;
  private final List<Contestant> others;

  Case(Topic topic, String name, List<Contestant> judged, List<Contestant> others) {
    this.topic = topic;
    this.name = name;
    this.judged = judged;
    this.others = others;
  }

  /** All cases, in the order in which they run. */
  public static List<Case> all() {
    return List.of(
        new UncontendedCase(),
        new DeepCallCase(),
        new PatternsCase(),
        new SaturatedCase(),
        new WorkingCase(),
        new SweepCase(),
        new HandOffCase(),
        new TimeoutCase(),
        new LongHoldCase(),
        new InterruptCase(),
        new AllocationCase(),
        new OpenCase(),
        new FirstUseCase(),
        new NewThreadCase(),
        new TakeoverCase(),
        new AgentCase(),
        new ManyLocksCase(),
        new ReadCase(),
        new ReadOnlyCase(),
        new ReadWriteCase(),
        new RevisionCase(),
        new TransferCase(),
        new ConsistentReadCase(),
        new DataSizeCase(),
        new KeptKeyCase(),
        new NewKeysCase(),
        new WornTableCase(),
        new OneKeyCase(),
        new PortableCase());
  }

  @Override
  public final Topic topic() {
    return topic;
  }

  @Override
  public final String name() {
    return name;
  }

  /** The locks that the targets speak of. */
  public final List<Contestant> judged() {
    return judged;
  }

  final List<Contestant> judgedAmong(List<Contestant> locks) {
    return locks.stream().filter(judged::contains).toList();
  }

  /** The locks that are measured only for comparison, which a quick run leaves out. */
  public final List<Contestant> others() {
    return others;
  }

  /** The locks that it can measure, but does only when they are named. */
  public List<Contestant> onRequest() {
    return List.of();
  }

  /** Whether it can use the workers of the case before it, which saves starting a hundred JVMs. */
  public boolean inheritsWorkers() {
    return false;
  }

  public abstract void measure(Session session, List<Contestant> locks, Figures figures)
      throws IOException, InterruptedException;

  /** Why the case cannot run here, if it cannot. */
  public Optional<String> obstacle() {
    return Optional.empty();
  }

  /** Measures those of the locks that can run here, and notes why the others cannot. */
  public Result run(Session session, List<Contestant> locks)
      throws IOException, InterruptedException {
    List<Contestant> able = new ArrayList<>();
    List<String> leftOut = new ArrayList<>();
    for (Contestant lock : locks) {
      session
          .crew()
          .obstacleTo(lock)
          .or(this::obstacle)
          .ifPresentOrElse(
              reason -> leftOut.add("Left out: " + lock.title() + ", because " + reason + "."),
              () -> able.add(lock));
    }
    Figures figures = new Figures();
    measure(session, able, figures);
    return new Result(
        name(), Machine.with(session.plan().jdk()), Instant.now().toString(), leftOut, figures);
  }
}

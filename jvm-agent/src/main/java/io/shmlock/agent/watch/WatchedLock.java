package io.shmlock.agent.watch;

import io.shmlock.internal.copies.Membership;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One lock file that this JVM has open, through however many copies of the library. */
final class WatchedLock {
  record Times(Timings waits, Timings holds) {}

  /** Enough to time every hold of a quiet lock, and too few to slow a busy one. */
  private static final int HOLDS_PER_RATION = 200;

  final FileIdentity identity;
  final Path path;
  final Set<Membership> memberships = new CopyOnWriteArraySet<>();

  private @Nullable Times times;

  WatchedLock(Membership first) {
    identity = FileIdentity.of(first);
    path = first.path();
  }

  /** They are large, and only an MBean needs them. */
  synchronized Times times() {
    if (times == null) {
      times = new Times(new Timings(), new Timings());
    }
    return times;
  }

  void grantRation() {
    for (Membership membership : memberships) {
      membership.reportTimes(times().waits(), times().holds());
      membership.timeHolds(HOLDS_PER_RATION);
    }
  }

  /** The threads of this JVM that hold the read lock. */
  Stream<Thread> readers() {
    return memberships.stream().flatMap(membership -> membership.readers().stream());
  }

  /** Those that may keep others out: the holder, readers, and a writer that waits for readers. */
  Stream<Thread> threads() {
    Stream<Thread> holder = memberships.stream().map(Membership::holder).filter(Objects::nonNull);
    Stream<Thread> queued =
        memberships.stream()
            .map(Membership::queuedThreads)
            .filter(Objects::nonNull)
            .flatMap(List::stream);
    return Stream.concat(holder, Stream.concat(readers(), queued));
  }
}

package io.shmlock.agent.watch;

import io.shmlock.LockSnapshot;
import io.shmlock.LockSnapshot.Waiter;
import io.shmlock.agent.report.Log;
import io.shmlock.agent.report.Wording;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Logs each reader in this JVM that keeps a writer waiting too long, once. Read holds have no
 * numbers, so a busy reader looks like a slow one until a writer waits for it, and only a write
 * shows that it has left in between.
 */
final class LongReads {
  private record Reader(WatchedLock lock, Thread thread) {}

  /** A writer that waits for readers, and how many writes came before it. */
  private record Drain(Waiter writer, long writes) {}

  private static final class Sighting {
    final long first = System.nanoTime();
    long writesWhenLogged = -1;
  }

  private Map<Reader, Sighting> sightings = Map.of();

  void look(Set<WatchedLock> locks, Duration threshold) {
    Map<Reader, Sighting> current = new HashMap<>();
    Map<WatchedLock, Optional<Drain>> drains = new HashMap<>();
    for (WatchedLock lock : locks) {
      for (Thread thread : lock.readers().toList()) {
        Reader reader = new Reader(lock, thread);
        Sighting sighting = sightings.getOrDefault(reader, new Sighting());
        current.put(reader, sighting);
        if (System.nanoTime() - sighting.first >= threshold.toNanos()) {
          drains
              .computeIfAbsent(lock, unused -> longDrainOf(lock, threshold))
              .filter(drain -> drain.writes() != sighting.writesWhenLogged)
              .filter(drain -> log(reader, drain.writer(), threshold))
              .ifPresent(drain -> sighting.writesWhenLogged = drain.writes());
        }
      }
    }
    sightings = current;
  }

  /** A snapshot reads the count of writes last, so a second must show that none came between. */
  private static Optional<Drain> longDrainOf(WatchedLock lock, Duration threshold) {
    return drainOf(lock)
        .flatMap(first -> drainOf(lock).filter(second -> second.writes() == first.writes()))
        .filter(drain -> drain.writer().waited().compareTo(threshold) >= 0);
  }

  private static Optional<Drain> drainOf(WatchedLock lock) {
    try {
      LockSnapshot snapshot = lock.identity.snapshot(lock.path);
      return snapshot
          .drainingWriter()
          .flatMap(
              writer ->
                  snapshot.waiters().stream()
                      .filter(waiter -> waiter.member().slot() == writer.slot())
                      .findAny())
          .map(writer -> new Drain(writer, snapshot.counters().acquisitions()));
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  private static boolean log(Reader reader, Waiter writer, Duration threshold) {
    StackTraceElement[] stack = reader.thread().getStackTrace();
    if (reader.lock().readers().noneMatch(reader.thread()::equals)) {
      // The stack may be from after the hold.
      return false;
    }
    Log.say(
        "long read: "
            + Wording.ofLocal(reader.thread())
            + " reads "
            + reader.lock().path
            + ", and "
            + Wording.of(writer.member())
            + " has waited to write for more than "
            + Wording.of(threshold),
        Wording.of(stack));
    return true;
  }
}

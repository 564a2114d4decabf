package io.shmlock.agent.watch;

import io.shmlock.agent.report.Log;
import io.shmlock.agent.report.Wording;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Follows notices from each lock whose holder here is stuck, and reports each proven cycle once.
 */
final class Deadlocks {
  private final Map<Set<Notice.Wait>, Suspicion> suspicions = new HashMap<>();

  void look(Set<WatchedLock> locks) {
    Map<Set<Notice.Wait>, List<Notice>> cycles = new HashMap<>();
    for (WatchedLock lock : locks) {
      if (lock.holder().filter(holder -> waitsEndlessly(holder, locks)).isPresent()) {
        cycleFrom(lock, locks).ifPresent(cycle -> cycles.putIfAbsent(waitsOf(cycle), cycle));
      }
    }
    suspicions.keySet().retainAll(cycles.keySet());
    cycles.forEach(
        (waits, cycle) -> {
          if (suspicions.computeIfAbsent(waits, key -> new Suspicion()).isProvenBy(cycle)) {
            report(cycle);
          }
        });
  }

  private static boolean waitsEndlessly(Thread thread, Set<WatchedLock> locks) {
    return locks.stream().anyMatch(lock -> lock.isAwaitedEndlesslyBy(thread));
  }

  /** Empty too if the trail only leads into a cycle, which its own members report. */
  private static Optional<List<Notice>> cycleFrom(WatchedLock start, Set<WatchedLock> locks) {
    List<Notice> trail = new ArrayList<>();
    Set<FileIdentity> visited = new HashSet<>();
    Optional<Notice> next = Notice.read(start.identity, start.path);
    while (next.isPresent() && visited.add(next.get().blocked().held())) {
      Notice notice = next.get();
      trail.add(notice);
      if (notice.awaited().equals(start.identity)) {
        return Optional.of(trail);
      }
      next =
          Whereabouts.ofAwaited(notice, locks).flatMap(path -> Notice.read(notice.awaited(), path));
    }
    return Optional.empty();
  }

  private static Set<Notice.Wait> waitsOf(List<Notice> cycle) {
    return cycle.stream().map(Notice::blocked).collect(Collectors.toSet());
  }

  private static void report(List<Notice> cycle) {
    List<String> lines = new ArrayList<>();
    for (int index = 0; index < cycle.size(); index++) {
      Notice notice = cycle.get(index);
      lines.add(
          notice.holder().map(Wording::of).orElse("a thread")
              + " holds "
              + notice.path()
              + " and waits for "
              + cycle.get((index + 1) % cycle.size()).path());
    }
    Log.say("deadlock: " + cycle.size() + " threads wait for each other with no timeout", lines);
  }
}

package io.shmlock.agent.watch;

import io.shmlock.LockSnapshot.Member;
import io.shmlock.agent.report.Log;
import io.shmlock.agent.report.Wording;
import io.shmlock.internal.copies.Waiters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Follows the notices of this JVM's stuck threads, and reports each proven cycle once. */
final class Deadlocks {
  private final Map<Set<Notice.Wait>, Suspicion> suspicions = new HashMap<>();

  void look(Set<WatchedLock> locks) {
    Map<Set<Notice.Wait>, List<Notice>> cycles = cycles(locks);
    suspicions.keySet().retainAll(cycles.keySet());
    cycles.forEach(
        (waits, cycle) -> {
          if (suspicions.computeIfAbsent(waits, key -> new Suspicion()).isProvenBy(cycle)) {
            report(cycle);
          }
        });
  }

  private static Map<Set<Notice.Wait>, List<Notice>> cycles(Set<WatchedLock> locks) {
    Map<FileIdentity, List<Notice>> read = new HashMap<>();
    WaitGraph graph =
        new WaitGraph(
            notice ->
                read.computeIfAbsent(notice.awaited(), key -> noticesOfAwaited(notice, locks)));
    Map<Set<Notice.Wait>, List<Notice>> cycles = new HashMap<>();
    Waiters waiters = new Waiters();
    locks.forEach(lock -> lock.memberships.forEach(waiters::add));
    for (WatchedLock lock : locks) {
      if (lock.threads().anyMatch(thread -> waitsEndlessly(thread, waiters))) {
        Notice.allIn(lock.identity, lock.path).stream()
            .flatMap(notice -> graph.shortestCycleFrom(notice).stream())
            .filter(cycle -> cycle.get(0).member().filter(Deadlocks::isThisJvm).isPresent())
            .forEach(cycle -> cycles.putIfAbsent(waitsOf(cycle), cycle));
      }
    }
    return cycles;
  }

  private static List<Notice> noticesOfAwaited(Notice notice, Set<WatchedLock> locks) {
    return Whereabouts.ofAwaited(notice, locks)
        .map(path -> Notice.allIn(notice.awaited(), path))
        .orElse(List.of());
  }

  private static boolean waitsEndlessly(Thread thread, Waiters waiters) {
    return waiters.locksThatMayQueue(thread).stream()
        .anyMatch(lock -> lock.endlessWaitOf(thread) != 0);
  }

  private static boolean isThisJvm(Member member) {
    return member.pid() == ProcessHandle.current().pid() && !member.foreignPidNamespace();
  }

  private static Set<Notice.Wait> waitsOf(List<Notice> cycle) {
    return cycle.stream().map(Notice::blocked).collect(Collectors.toSet());
  }

  private static void report(List<Notice> cycle) {
    List<String> lines = new ArrayList<>();
    for (int index = 0; index < cycle.size(); index++) {
      lines.add(describe(cycle.get(index), cycle.get((index + 1) % cycle.size())));
    }
    Log.say("deadlock: " + cycle.size() + " threads wait for each other with no timeout", lines);
  }

  private static String describe(Notice notice, Notice next) {
    String thread =
        notice
            .holder()
            .map(Wording::of)
            .or(() -> notice.member().map(member -> "a thread of " + Wording.of(member)))
            .orElse("a thread");
    if (notice.isDraining()) {
      return thread + " waits to write " + notice.path() + " and keeps new readers out";
    }
    return thread
        + (notice.blocked().ofReader() ? " reads " : " holds ")
        + notice.path()
        + (notice.toRead() ? " and waits to read " : " and waits for ")
        + next.path();
  }
}

package io.shmlock.cli.process;

import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.console.OperatingSystem;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Words;
import io.shmlock.layout.os.ClockOffsets;
import io.shmlock.layout.os.ThisProcess;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the processes of a lock's members in /proc, for one look at the lock. A member notes its
 * pid and its start as its own namespaces have them, while /proc may be another namespace's still.
 */
public final class ProcessFinder {
  private static final long MILLIS_PER_TICK = 10;

  private final Words words;
  private final ClockOffsets ownClocks = ClockOffsets.of("self");

  /** Whether /proc numbers processes as this process's own calls do. */
  private final boolean procIsOurs =
      ProcessStat.ofThisProcess()
          .flatMap(self -> ProcessStatus.of(self.pid()))
          .filter(self -> self.depth() == 0)
          .isPresent();

  private @Nullable Map<Long, List<Long>> byInnermostPid;
  private @Nullable Map<Long, List<ProcessStat>> byParent;

  public ProcessFinder(Words words) {
    this.words = words;
  }

  public MemberProcess find(Member member) {
    if (!member.alive()) {
      return new MemberProcess(member, Optional.empty(), Activity.ENDED, false, true, List.of());
    } else if (!OperatingSystem.isLinux()) {
      return new MemberProcess(
          member, Optional.of(member.pid()), Activity.UNKNOWN, false, true, List.of());
    }
    long namespace = words.get(MemberRecord.pidNamespace(member.slot()));
    boolean near = namespace != 0 && namespace == ThisProcess.pidNamespace();
    List<Long> candidates = near && procIsOurs ? List.of(member.pid()) : calledBy(member.pid());
    List<ProcessStat> matches =
        candidates.stream()
            .flatMap(pid -> ProcessStat.of(pid).stream())
            .filter(process -> isMember(process, member, namespace))
            .toList();
    if (matches.size() != 1) {
      Optional<Long> pid = near ? Optional.of(member.pid()) : Optional.empty();
      boolean plainClock = ownClocks.equals(ClockOffsets.NONE);
      return new MemberProcess(member, pid, Activity.UNKNOWN, near, plainClock, List.of());
    }
    ProcessStat process = matches.get(0);
    Optional<Long> pid =
        procIsOurs ? Optional.of(process.pid()) : Optional.of(member.pid()).filter(own -> near);
    boolean sameClock = clocksOf(process).monotonic().equals(ownClocks.monotonic());
    List<ProcessStat> below =
        procIsOurs && MemberProcess.isWrapper(member)
            ? descendantsOf(process.pid()).filter(each -> each.state() == 'T').toList()
            : List.of();
    // A wrapper makes no progress while its command is stopped.
    ProcessStat decisive =
        below.stream().filter(each -> each.parent() == process.pid()).findAny().orElse(process);
    List<Long> pids = below.stream().map(ProcessStat::pid).toList();
    return new MemberProcess(member, pid, Activity.of(decisive), false, sameClock, pids);
  }

  /** Tells whether a process, as /proc numbers it, is the member's as far as /proc shows. */
  public boolean isProcessOf(Member member, long pid) {
    if (ProcessStatus.of(pid).map(ProcessStatus::innermostPid).orElse(pid) != member.pid()) {
      return false;
    }
    long namespace = words.get(MemberRecord.pidNamespace(member.slot()));
    return namespace == 0
        || ProcessStat.of(pid)
            .map(process -> isMember(process, member, namespace))
            .orElse(!member.foreignPidNamespace());
  }

  private boolean isMember(ProcessStat process, Member member, long namespace) {
    long start = words.get(MemberRecord.processStart(member.slot()));
    // Another user's namespace cannot be read, and then the start has to do.
    Optional<String> link = ProcFile.link("/proc/" + process.pid() + "/ns/pid");
    Duration shift = clocksOf(process).bootTime().minus(ownClocks.bootTime());
    long error = process.startTicks() + shift.toMillis() / MILLIS_PER_TICK - start;
    return !process.isZombie()
        && link.map(name -> name.equals("pid:[" + namespace + "]")).orElse(start != 0)
        && (start == 0 || Math.abs(error) <= (shift.isZero() ? 0 : 1));
  }

  private List<Long> calledBy(long innermostPid) {
    Map<Long, List<Long>> all = byInnermostPid;
    if (all == null) {
      all = new HashMap<>();
      for (long pid : ProcFile.pids()) {
        long name = ProcessStatus.of(pid).map(ProcessStatus::innermostPid).orElse(0L);
        all.computeIfAbsent(name, first -> new ArrayList<>()).add(pid);
      }
      byInnermostPid = all;
    }
    return all.getOrDefault(innermostPid, List.of());
  }

  private Stream<ProcessStat> descendantsOf(long pid) {
    Map<Long, List<ProcessStat>> all = byParent;
    if (all == null) {
      all =
          ProcFile.pids().stream()
              .flatMap(each -> ProcessStat.of(each).stream())
              .collect(Collectors.groupingBy(ProcessStat::parent));
      byParent = all;
    }
    Set<ProcessStat> found = new LinkedHashSet<>(); // Reused pids could make a cycle.
    Deque<ProcessStat> next = new ArrayDeque<>(all.getOrDefault(pid, List.of()));
    for (ProcessStat child = next.poll(); child != null; child = next.poll()) {
      if (found.add(child)) {
        next.addAll(all.getOrDefault(child.pid(), List.of()));
      }
    }
    return found.stream();
  }

  private static ClockOffsets clocksOf(ProcessStat process) {
    return ClockOffsets.of(Long.toString(process.pid()));
  }
}

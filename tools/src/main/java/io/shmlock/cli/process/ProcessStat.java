package io.shmlock.cli.process;

import java.util.Optional;

/**
 * Part of /proc/PID/stat, as proc(5) describes it. Its pids are those of the PID namespace that
 * mounted /proc, which need not be this process's.
 *
 * @param foreground the process group that has its terminal, or -1 if it has no terminal
 * @param startTicks when it started, in clock ticks since boot, by the reader's time namespace
 */
public record ProcessStat(
    long pid,
    String name,
    char state,
    long parent,
    long group,
    long foreground,
    long threads,
    long startTicks) {
  // Counted from the field after the name.
  private static final int STATE = 0;
  private static final int PARENT = 1;
  private static final int GROUP = 2;
  private static final int FOREGROUND = 5;
  private static final int THREADS = 17;
  private static final int START = 19;

  /** Is empty if there is no such process, or if it is hidden from this user. */
  public static Optional<ProcessStat> of(long pid) {
    return ProcFile.read("/proc/" + pid + "/stat").flatMap(ProcessStat::parse);
  }

  public static Optional<ProcessStat> ofThisProcess() {
    return ProcFile.read("/proc/self/stat").flatMap(ProcessStat::parse);
  }

  /** By a signal or by a debugger. */
  public boolean isStopped() {
    return state == 'T' || state == 't';
  }

  /** A process whose first thread has ended has the state of a zombie too. */
  public boolean isZombie() {
    return state == 'Z' && threads <= 1;
  }

  private static Optional<ProcessStat> parse(String stat) {
    int endOfName = stat.lastIndexOf(')');
    if (endOfName < 0) {
      return Optional.empty();
    }
    String[] fields = stat.substring(endOfName + 2).split(" ", -1);
    return Optional.of(
        new ProcessStat(
            Long.parseLong(stat.substring(0, stat.indexOf(' '))),
            stat.substring(stat.indexOf('(') + 1, endOfName),
            fields[STATE].charAt(0),
            Long.parseLong(fields[PARENT]),
            Long.parseLong(fields[GROUP]),
            Long.parseLong(fields[FOREGROUND]),
            Long.parseLong(fields[THREADS]),
            Long.parseLong(fields[START])));
  }
}

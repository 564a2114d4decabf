package io.shmlock.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;

/**
 * Part of /proc/PID/stat, as proc(5) describes it.
 *
 * @param startTicks when it started, in clock ticks since boot
 */
public record ProcessStat(long pid, String name, char state, long group, long startTicks) {
  // Counted from the field after the name.
  private static final int STATE = 0;
  private static final int GROUP = 2;
  private static final int START = 19;

  /** Is empty if there is no such process, or if it is hidden from this user. */
  public static Optional<ProcessStat> of(long pid) {
    try (InputStream in = new FileInputStream("/proc/" + pid + "/stat")) {
      String stat = new String(in.readAllBytes(), UTF_8);
      int endOfName = stat.lastIndexOf(')');
      if (endOfName < 0) {
        return Optional.empty();
      }
      String[] fields = stat.substring(endOfName + 2).split(" ", -1);
      return Optional.of(
          new ProcessStat(
              pid,
              stat.substring(stat.indexOf('(') + 1, endOfName),
              fields[STATE].charAt(0),
              Long.parseLong(fields[GROUP]),
              Long.parseLong(fields[START])));
    } catch (IOException gone) {
      return Optional.empty();
    }
  }

  /** By a signal or by a debugger. */
  public boolean isStopped() {
    return state == 'T' || state == 't';
  }

  public boolean isZombie() {
    return state == 'Z';
  }
}

package io.shmlock.layout.os;

import java.io.IOException;
import java.time.Duration;

/** How far a process's time namespace sets its clocks from the machine's. */
public record ClockOffsets(Duration monotonic, Duration bootTime) {
  public static final ClockOffsets NONE = new ClockOffsets(Duration.ZERO, Duration.ZERO);

  /** Reads those of a pid, or of "self". A system without time namespaces has none. */
  public static ClockOffsets of(String process) {
    try {
      String text = Proc.read(process, "timens_offsets");
      return new ClockOffsets(offset(text, "monotonic"), offset(text, "boottime"));
    } catch (IOException noSuchFile) {
      return NONE;
    }
  }

  /** A line has the clock's name, seconds and nanoseconds, with spaces between. */
  private static Duration offset(String text, String clock) {
    for (String line : text.split("\n", -1)) {
      if (line.startsWith(clock)) {
        int space = line.lastIndexOf(' ');
        return Duration.ofSeconds(
            Long.parseLong(line.substring(clock.length(), space).trim()),
            Long.parseLong(line.substring(space + 1)));
      }
    }
    return Duration.ZERO;
  }
}

package io.shmlock.agent.report;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Writes to standard error. A logger would start the JDK's logging before the application has
 * chosen its own, and could itself be waiting for a lock that the watchdog reports on.
 */
public final class Log {
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  private Log() {}

  /** Writes one line. */
  public static void say(String message) {
    say(message, List.of());
  }

  /** Writes a line and indented lines below it, in one piece. */
  public static void say(String message, List<String> details) {
    StringBuilder text = new StringBuilder("shmlock: ").append(printable(message));
    for (String detail : details) {
      text.append("\n\t").append(printable(detail));
    }
    System.err.println(text);
  }

  /** Keeps names that others chose from forging lines or driving a terminal. */
  static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("?");
  }
}

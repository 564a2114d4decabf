package io.shmlock.agent.report;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Writes to standard error. A logger would start the JDK's logging before the application has
 * chosen its own. And it, like {@code System.err}, may be in the hands of a thread that waits for
 * the very lock that the caller holds or reports on.
 */
public final class Log {
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");
  private static final FileOutputStream STANDARD_ERROR = new FileOutputStream(FileDescriptor.err);
  private static final Charset CHARSET = charsetOfSystemErr();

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
    write(text.append('\n').toString().getBytes(CHARSET));
  }

  private static synchronized void write(byte[] lines) {
    try {
      STANDARD_ERROR.write(lines);
    } catch (IOException closed) {
      // There is nowhere else to say it, and a guarded call must not fail of it.
    }
  }

  private static Charset charsetOfSystemErr() {
    String name = System.getProperty("stderr.encoding", System.getProperty("sun.stderr.encoding"));
    try {
      return name == null ? Charset.defaultCharset() : Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      return Charset.defaultCharset();
    }
  }

  /** Keeps names that others chose from forging lines or driving a terminal. */
  static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("?");
  }
}

package io.shmlock.bench.run;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;

/** The progress line. A terminal has it rewritten in place; a log gets one every few seconds. */
public final class Progress {
  private static final String ERASE_LINE = "\r\033[K";
  private static final long LOG_PERIOD_NANOS = Duration.ofSeconds(5).toNanos();

  private final PrintWriter out;
  private final boolean terminal;
  private final long start = System.nanoTime();
  private long nextLine = start;
  private String heading = "";

  public Progress(PrintWriter out, boolean terminal) {
    this.out = out;
    this.terminal = terminal;
  }

  public void begin(String name, int number, int of) {
    heading = "[" + number + "/" + of + "] " + name;
    nextLine = System.nanoTime();
  }

  public void show(String step) {
    long now = System.nanoTime();
    long seconds = Duration.ofNanos(now - start).toSeconds();
    String line =
        String.format(Locale.ROOT, "%d:%02d %s: %s", seconds / 60, seconds % 60, heading, step);
    if (terminal) {
      out.print(ERASE_LINE + line);
    } else if (now - nextLine >= 0) {
      out.println(line);
      nextLine = now + LOG_PERIOD_NANOS;
    }
    out.flush();
  }

  public void clear() {
    if (terminal) {
      out.print(ERASE_LINE);
      out.flush();
    }
  }
}

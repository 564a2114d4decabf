package io.shmlock.cli.console;

import io.shmlock.layout.os.NativeAccess;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A terminal that is redrawn in place, as top does it, and that listens for the key q. */
public final class Screen implements AutoCloseable {
  private static final String HOME = "\033[H";
  private static final String ERASE_LINE = "\033[2K";
  private static final String ERASE_BELOW = "\033[J";
  private static final String WRAP_OFF = "\033[?7l";
  private static final String WRAP_ON = "\033[?7h";
  private static final Pattern COLOUR = Pattern.compile("\033\\[[0-9;]*m");

  // Linux's terminal interface, which is the same on x86-64 and AArch64.
  private static final int STDOUT = 1;
  private static final long TIOCGWINSZ = 0x5413;

  private static final int USUAL_ROWS = 24;
  private static final int USUAL_COLUMNS = 80;

  static {
    NativeAccess.register(Screen.class);
  }

  private final PrintWriter out;
  private final CountDownLatch quit = new CountDownLatch(1);
  private final Keyboard keyboard = new Keyboard(quit::countDown);

  public Screen(PrintWriter out) {
    this.out = out;
  }

  /** Replaces what the screen shows with as many of these printable lines as fit. */
  public void draw(List<String> lines) {
    short[] size = new short[4];
    ioctl(STDOUT, TIOCGWINSZ, size);
    int room = Math.max(1, (size[0] > 0 ? size[0] : USUAL_ROWS) - 1);
    List<String> rows = new ArrayList<>();
    lines.forEach(line -> fold(line, size[1] > 0 ? size[1] : USUAL_COLUMNS, rows));
    if (rows.size() > room) {
      rows.set(room - 1, "(" + (rows.size() - room + 1) + " more lines)");
    }
    // With wrapping off, a row of wide characters is cut short and cannot scroll the screen.
    StringBuilder frame = new StringBuilder(HOME + WRAP_OFF);
    rows.stream().limit(room).forEach(row -> frame.append(ERASE_LINE).append(row).append('\n'));
    out.print(frame.append(ERASE_BELOW).append(WRAP_ON));
    out.flush();
  }

  /** Returns true as soon as the user quits, and false if the time runs out first. */
  public boolean awaitQuit(Duration time) throws InterruptedException {
    return quit.await(time.toNanos(), TimeUnit.NANOSECONDS) || out.checkError();
  }

  @Override
  public void close() {
    keyboard.close();
  }

  /** Breaks a line at spaces. */
  private static void fold(String line, int columns, List<String> rows) {
    StringBuilder row = new StringBuilder();
    int width = 0;
    for (String word : line.split("(?= )", -1)) {
      int length = COLOUR.matcher(word).replaceAll("").length();
      if (width > 0 && width + length > columns) {
        rows.add(row.toString());
        row = new StringBuilder(" ");
        width = 1;
      }
      row.append(word);
      width += length;
    }
    rows.add(row.toString());
  }

  private static native int ioctl(int descriptor, long request, short[] winsize);
}

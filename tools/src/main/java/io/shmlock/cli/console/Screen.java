package io.shmlock.cli.console;

import io.shmlock.layout.os.NativeAccess;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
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
  private static final int STDIN = 0;
  private static final int STDOUT = 1;
  private static final long TIOCGWINSZ = 0x5413;
  private static final int TCSANOW = 0;
  private static final int TERMIOS_SIZEOF = 64;
  private static final int TERMIOS_LFLAG = 12;
  private static final int TERMIOS_VMIN = 23;
  private static final int TERMIOS_VSUSP = 27;
  private static final byte DISABLED = 0;
  private static final int OWN_GROUP = 0;
  private static final int SIGTSTP = 20;
  private static final int ICANON = 2;
  private static final int ECHO = 8;

  private static final int USUAL_ROWS = 24;
  private static final int USUAL_COLUMNS = 80;

  static {
    NativeAccess.register(Screen.class);
  }

  private final PrintWriter out;
  private final byte[] modes = new byte[TERMIOS_SIZEOF];
  private final boolean hasKeyboard = tcgetattr(STDIN, modes) == 0 && isInForeground();
  private final CountDownLatch quit = new CountDownLatch(1);

  /** Guarded by this monitor. */
  private boolean closed;

  public Screen(PrintWriter out) {
    this.out = out;
    if (hasKeyboard) {
      Runtime.getRuntime().addShutdownHook(new Thread(this::close));
      takeKeyboard();
      Thread listener = new Thread(this::listen, "keyboard");
      listener.setDaemon(true);
      listener.start();
    }
  }

  /** Replaces what the screen shows with as many of these printable lines as fit. */
  public void draw(List<String> lines) {
    takeKeyboard(); // The job may have been suspended.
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
  public synchronized void close() {
    closed = true;
    setModes(modes);
  }

  /** Has keys come one by one and unseen, Ctrl-Z too, so that the modes can be restored first. */
  private synchronized void takeKeyboard() {
    if (!closed) {
      ByteBuffer keyByKey = ByteBuffer.wrap(modes.clone()).order(ByteOrder.nativeOrder());
      keyByKey.putInt(TERMIOS_LFLAG, keyByKey.getInt(TERMIOS_LFLAG) & ~(ICANON | ECHO));
      setModes(keyByKey.put(TERMIOS_VMIN, (byte) 1).put(TERMIOS_VSUSP, DISABLED).array());
    }
  }

  private synchronized void suspend() {
    setModes(modes);
    kill(OWN_GROUP, SIGTSTP);
  }

  private void setModes(byte[] termios) {
    if (hasKeyboard && isInForeground()) {
      tcsetattr(STDIN, TCSANOW, termios);
    }
  }

  /** The kernel stops a job in the background that reads its terminal, or sets the modes. */
  private static boolean isInForeground() {
    int foreground = tcgetpgrp(STDIN);
    return foreground <= 0 || foreground == getpgrp();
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

  private void listen() {
    try {
      for (int key = System.in.read(); key >= 0; key = System.in.read()) {
        if (key == 'q' || key == 'Q') {
          quit.countDown();
          return;
        } else if (key != DISABLED && key == modes[TERMIOS_VSUSP]) {
          suspend();
        }
      }
    } catch (IOException hungUp) {
      quit.countDown();
    }
  }

  private static native int ioctl(int descriptor, long request, short[] winsize);

  private static native int kill(int pid, int signal);

  private static native int getpgrp();

  private static native int tcgetpgrp(int descriptor);

  private static native int tcgetattr(int descriptor, byte[] termios);

  private static native int tcsetattr(int descriptor, int when, byte[] termios);
}

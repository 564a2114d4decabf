package io.shmlock.cli.console;

import io.shmlock.layout.os.NativeAccess;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Listens for the key q. While its job has the terminal, keys come one by one and unseen. That goes
 * for Ctrl-Z too, so that the modes can be restored before the job stops.
 */
final class Keyboard implements AutoCloseable {
  private static final long BACKGROUND_POLL_MILLIS = 100;

  // Linux's terminal interface, which is the same on x86-64 and AArch64.
  private static final int STDIN = 0;
  private static final int TCSANOW = 0;
  private static final int TERMIOS_SIZEOF = 64;
  private static final int TERMIOS_LFLAG = 12;
  private static final int TERMIOS_VMIN = 23;
  private static final int TERMIOS_VSUSP = 27;
  private static final byte DISABLED = 0;
  private static final int ICANON = 2;
  private static final int ECHO = 8;
  private static final int OWN_GROUP = 0;
  private static final int SIGTSTP = 20;
  private static final long SIG_IGN = 1;

  static {
    NativeAccess.register(Keyboard.class);
  }

  // Guarded by this monitor. There are modes to restore only while the keyboard is taken.
  private byte @Nullable [] modes;
  private boolean closed;

  /** Does nothing unless standard input is a terminal. */
  Keyboard(Runnable onQuit) {
    if (isatty(STDIN) == 1) {
      Runtime.getRuntime().addShutdownHook(new Thread(this::close));
      take();
      Thread listener = new Thread(() -> listen(onQuit), "keyboard");
      listener.setDaemon(true);
      listener.start();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    giveBack();
  }

  private void listen(Runnable onQuit) {
    try {
      for (int key = nextKey(); key >= 0; key = nextKey()) {
        if (key == 'q' || key == 'Q') {
          onQuit.run();
          return;
        }
        suspendIfAskedBy(key);
      }
    } catch (IOException | InterruptedException hungUp) {
      onQuit.run();
    }
  }

  private int nextKey() throws IOException, InterruptedException {
    while (!isInForeground()) {
      Thread.sleep(BACKGROUND_POLL_MILLIS);
    }
    take();
    return System.in.read();
  }

  private synchronized void take() {
    byte[] found = new byte[TERMIOS_SIZEOF];
    if (modes == null && !closed && isInForeground() && tcgetattr(STDIN, found) == 0) {
      modes = found;
      ByteBuffer keyByKey = ByteBuffer.wrap(found.clone()).order(ByteOrder.nativeOrder());
      keyByKey.putInt(TERMIOS_LFLAG, keyByKey.getInt(TERMIOS_LFLAG) & ~(ICANON | ECHO));
      keyByKey.put(TERMIOS_VMIN, (byte) 1).put(TERMIOS_VSUSP, DISABLED);
      tcsetattr(STDIN, TCSANOW, keyByKey.array());
    }
  }

  private void giveBack() {
    if (modes != null && isInForeground()) {
      tcsetattr(STDIN, TCSANOW, modes);
    }
    modes = null;
  }

  private synchronized void suspendIfAskedBy(int key) {
    if (modes != null && key != DISABLED && key == modes[TERMIOS_VSUSP]) {
      giveBack();
      // A signal to the group would stop this thread too late. Its own does so before it returns.
      long action = signal(SIGTSTP, SIG_IGN);
      kill(OWN_GROUP, SIGTSTP);
      signal(SIGTSTP, action);
      raise(SIGTSTP);
    }
  }

  /** The kernel stops a job in the background that reads its terminal, or sets the modes. */
  private static boolean isInForeground() {
    int foreground = tcgetpgrp(STDIN);
    return foreground <= 0 || foreground == getpgrp();
  }

  private static native int isatty(int descriptor);

  private static native int tcgetattr(int descriptor, byte[] termios);

  private static native int tcsetattr(int descriptor, int when, byte[] termios);

  private static native int tcgetpgrp(int descriptor);

  private static native int getpgrp();

  private static native long signal(int signal, long handler);

  private static native int kill(int pid, int signal);

  private static native int raise(int signal);
}

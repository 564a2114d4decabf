package io.shmlock.cli.run;

import com.sun.jna.Native;
import com.sun.jna.Platform;

/** The functions of libc that only {@code run} needs. Numbers are Linux's on both processors. */
final class Posix {
  static final int O_CLOEXEC = 0x80000;
  static final int F_SETFD = 2;
  static final int SIGINT = 2;
  static final int SIGQUIT = 3;
  static final int SIGKILL = 9;
  static final int LAST_SIGNAL = 64;
  static final long SIG_IGN = 1;

  static {
    Native.register(Posix.class, Platform.C_LIBRARY_NAME);
  }

  private Posix() {}

  static native int pipe2(int[] ends, int flags);

  static native int fcntl(int descriptor, int command, long argument);

  static native long write(int descriptor, byte[] bytes, long count);

  static native int close(int descriptor);

  static native long signal(int signal, long handler);

  static native int getpgid(int pid);

  static native int setenv(String name, String value, int overwrite);

  static native int unsetenv(String name);

  static native String strerror(int errno);
}

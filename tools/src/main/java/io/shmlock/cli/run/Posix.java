package io.shmlock.cli.run;

import io.shmlock.layout.os.Errno;
import io.shmlock.layout.os.NativeAccess;

/** The functions of libc that only {@code run} needs. Numbers are Linux's on both processors. */
final class Posix {
  static final int O_CLOEXEC = 0x80000;
  static final int SIGINT = 2;
  static final int SIGQUIT = 3;
  static final int SIGKILL = 9;
  static final int LAST_SIGNAL = 64;
  static final long SIG_DFL = 0;
  static final long SIG_IGN = 1;

  static {
    NativeAccess.register(Posix.class);
  }

  private Posix() {}

  /** Tells whether there is such a process, even if /proc hides it. */
  static boolean exists(long pid) {
    return pid > 0 && (kill((int) pid, 0) == 0 || NativeAccess.errno() != Errno.ESRCH);
  }

  static native int pipe2(int[] ends, int flags);

  static native long write(int descriptor, byte[] bytes, long count);

  static native int close(int descriptor);

  static native long signal(int signal, long handler);

  static native int raise(int signal);

  static native int getpgid(int pid);

  private static native int kill(int pid, int signal);

  static native String strerror(int errno);
}

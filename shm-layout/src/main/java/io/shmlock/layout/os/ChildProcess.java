package io.shmlock.layout.os;

import static io.shmlock.layout.os.SystemCallException.interrupted;

/** A process that {@link Spawn} has started. */
public final class ChildProcess {
  static final int P_PID = 1;
  static final int WEXITED = 4;
  static final int WNOWAIT = 0x1000000;
  static final int SIGINFO_SIZEOF = 128;

  private static final int SIGNAL_MASK = 0x7f;
  private static final int KILLED_BY_SIGNAL = 128;
  private static final int RUNNING = -1;

  static {
    NativeAccess.register(ChildProcess.class);
  }

  private final int pid;

  // Guarded by this monitor.
  private int status = RUNNING;
  private int signal;

  ChildProcess(int pid) {
    this.pid = pid;
  }

  public long pid() {
    return pid;
  }

  /** Sends a signal from any thread. It never reaches a later process with the same id. */
  public synchronized void signal(int number) {
    if (status == RUNNING) {
      kill(pid, number);
    }
  }

  /**
   * Waits for the end, deaf to interrupts. One thread calls it, once.
   *
   * @return the exit code, or 128 plus the signal that ended the process
   */
  public int waitFor() throws SystemCallException {
    int result;
    do {
      // This leaves a zombie, which keeps the id taken until the monitor is held.
      result = waitid(P_PID, pid, new byte[SIGINFO_SIZEOF], WEXITED | WNOWAIT);
    } while (interrupted("waitid", result));
    synchronized (this) {
      int[] raw = new int[1];
      SystemCallException.check("waitpid", waitpid(pid, raw, 0));
      signal = raw[0] & SIGNAL_MASK;
      status = signal == 0 ? Byte.toUnsignedInt((byte) (raw[0] >> 8)) : KILLED_BY_SIGNAL + signal;
      return status;
    }
  }

  /** Tells a death by a signal from an exit with the same code. */
  public synchronized boolean wasKilledBy(int number) {
    return signal == number;
  }

  private static native int kill(int pid, int signal);

  private static native int waitid(int type, int id, byte[] siginfo, int options);

  private static native int waitpid(int pid, int[] status, int options);
}

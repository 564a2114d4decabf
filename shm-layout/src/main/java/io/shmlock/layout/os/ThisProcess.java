package io.shmlock.layout.os;

import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.BitSet;

/** The process that this JVM is. */
public final class ThisProcess {
  static final int MEMBARRIER_CMD_PRIVATE_EXPEDITED = 1 << 3;
  static final int MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED = 1 << 4;

  /** The most that Linux can be built for. */
  private static final int MOST_CPUS = 8192;

  // Read once: a snapshot asks for each member, and /proc/self/stat sums over every thread.
  private static final long PID_NAMESPACE = Platform.isWindows() ? 0 : Proc.namespace("pid");
  private static final long START_TICKS = Platform.isWindows() ? 0 : readStartTicks();

  static {
    VarHandle.fullFence(); // Links it now: a server may stop the loader before a lock is closed.
  }

  private ThisProcess() {}

  /** The id of this process in its own PID namespace. */
  public static long pid() {
    return NativeAccess.obstacle() == null ? Libc.getpid() : ProcessHandle.current().pid();
  }

  /** The inode number of this process's PID namespace, or 0 if unknown. */
  public static long pidNamespace() {
    return PID_NAMESPACE;
  }

  /** When this process started, in clock ticks since boot, or 0 if unknown. */
  public static long startTicks() {
    return START_TICKS;
  }

  private static long readStartTicks() {
    try {
      return Proc.startTicks(Proc.read("self", "stat"));
    } catch (IOException | NumberFormatException | IndexOutOfBoundsException e) {
      return 0;
    }
  }

  /**
   * Has every thread of this process pass a full fence before this returns. A thread that writes
   * and then reads, with only the compiler kept from reordering the two, thereby either sees what
   * the caller wrote before this call or has its write seen by the caller after it.
   */
  public static void fenceAllThreads() {
    VarHandle.fullFence();
    if (!fenceByKernel()) {
      fenceBySafepoint();
    }
    VarHandle.fullFence();
  }

  /**
   * Gives the calling thread the CPUs of the process's first thread, and not those of its creator,
   * which may be pinned, unless those are more. It changes nothing needlessly, since a seccomp
   * filter may kill for that.
   */
  public static void unpinThisThread() {
    if (NativeAccess.obstacle() == null) {
      long[] own = new long[MOST_CPUS / Long.SIZE];
      long[] first = new long[own.length];
      int size = MOST_CPUS / Byte.SIZE;
      if (Libc.sched_getaffinity(0, size, own) == 0
          && Libc.sched_getaffinity(Libc.getpid(), size, first) == 0
          && !Arrays.equals(own, first)
          && BitSet.valueOf(own).cardinality() <= BitSet.valueOf(first).cardinality()) {
        Libc.sched_setaffinity(0, size, first);
      }
    }
  }

  static boolean fenceByKernel() {
    if (NativeAccess.obstacle() != null) {
      return false;
    }
    // The command fails until the process has registered for it.
    return membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED)
        || (membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED)
            && membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED));
  }

  /** A dump of all stacks stops every thread that runs Java code, and each fences as it stops. */
  @SuppressWarnings("ReturnValueIgnored") // The pause is the point.
  static void fenceBySafepoint() {
    Thread.getAllStackTraces();
  }

  private static boolean membarrier(int command) {
    return Libc.syscall(Abi.CURRENT.nrMembarrier(), command, 0, 0) == 0;
  }

  /** The kernel's id of the calling thread. */
  static int threadId() {
    return (int) Libc.syscall(Abi.CURRENT.nrGettid(), 0, 0, 0);
  }

  /** Tells whether the kernel is done with a thread of this process. */
  static boolean isGone(int threadId) {
    return Libc.syscall(Abi.CURRENT.nrTgkill(), Libc.getpid(), threadId, 0) == -1
        && Libc.errno() == Errno.ESRCH;
  }
}

package io.shmlock.layout.os;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.VarHandle;
import java.nio.file.Files;
import java.nio.file.Path;

/** The process that this JVM is. */
public final class ThisProcess {
  static final int MEMBARRIER_CMD_PRIVATE_EXPEDITED = 1 << 3;
  static final int MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED = 1 << 4;

  private static final int STAT_FIELD_OF_NAME = 2;
  private static final int STAT_FIELD_OF_START = 22;

  // Read once: a snapshot asks for each member, and /proc/self/stat sums over every thread.
  private static final long PID_NAMESPACE = readPidNamespace();
  private static final long START_TICKS = readStartTicks();

  private ThisProcess() {}

  /** The id of this process in its own PID namespace. */
  public static long pid() {
    return NativeAccess.obstacle() == null ? Libc.getpid() : ProcessHandle.current().pid();
  }

  /** The inode number of this process's PID namespace, or 0 if unknown. */
  public static long pidNamespace() {
    return PID_NAMESPACE;
  }

  private static long readPidNamespace() {
    try {
      String link = Files.readSymbolicLink(Path.of("/proc/self/ns/pid")).toString();
      return Long.parseLong(link, link.indexOf('[') + 1, link.indexOf(']'), 10);
    } catch (IOException | NumberFormatException | IndexOutOfBoundsException e) {
      return 0;
    }
  }

  /** When this process started, in clock ticks since boot, or 0 if unknown. */
  public static long startTicks() {
    return START_TICKS;
  }

  private static long readStartTicks() {
    try (InputStream in = new FileInputStream("/proc/self/stat")) {
      return startTicks(new String(in.readAllBytes(), ISO_8859_1));
    } catch (IOException | NumberFormatException | IndexOutOfBoundsException e) {
      return 0;
    }
  }

  static long startTicks(String stat) {
    int space = stat.lastIndexOf(')') + 1; // The name may hold spaces and brackets.
    for (int field = STAT_FIELD_OF_NAME + 1; field < STAT_FIELD_OF_START; field++) {
      space = stat.indexOf(' ', space + 1);
    }
    return Long.parseLong(stat, space + 1, stat.indexOf(' ', space + 1), 10);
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

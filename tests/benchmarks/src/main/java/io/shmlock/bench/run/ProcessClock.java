package io.shmlock.bench.run;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.util.concurrent.TimeUnit;

/** Another process's CPU clock. {@link ProcessHandle} has it only in ticks of 10 ms. */
final class ProcessClock {
  static {
    Native.register(ProcessClock.class, Platform.C_LIBRARY_NAME);
  }

  private ProcessClock() {}

  static long nanosOf(int pid) {
    int[] clock = new int[1];
    long[] time = new long[2];
    if (clock_getcpuclockid(pid, clock) != 0 || clock_gettime(clock[0], time) != 0) {
      throw new BenchFailure("cannot read the CPU clock of worker " + pid + ": has it ended?");
    }
    return TimeUnit.SECONDS.toNanos(time[0]) + time[1];
  }

  private static native int clock_getcpuclockid(int pid, int[] clock);

  private static native int clock_gettime(int clock, long[] time);
}

package io.shmlock.bench.worker;

import com.sun.management.ThreadMXBean;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;

/** The clock and the JVM's own counters. None of them allocates. */
public final class Meters {
  /** The cost of reading the clock is that in the fastest of this many batches of this size. */
  public static final int CLOCK_READS = 256;

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final CompilationMXBean COMPILER = ManagementFactory.getCompilationMXBean();

  private Meters() {}

  /** Keeps the processor busy until the deadline, and returns the last reading of the clock. */
  static long spinUntil(long deadline) {
    long now;
    do {
      now = System.nanoTime();
    } while (now - deadline < 0);
    return now;
  }

  static long clockCost() {
    long least = Long.MAX_VALUE;
    for (int batch = 0; batch < CLOCK_READS; batch++) {
      least = Math.min(least, meanOfReads());
    }
    return least;
  }

  private static long meanOfReads() {
    long first = System.nanoTime();
    long last = first;
    for (int read = 0; read < CLOCK_READS; read++) {
      last = System.nanoTime();
    }
    return (last - first) / CLOCK_READS;
  }

  static long allocatedBytes() {
    return THREADS.getCurrentThreadAllocatedBytes();
  }

  static long cpuNanos() {
    return THREADS.getCurrentThreadCpuTime();
  }

  static long compilingNanos() {
    return COMPILER == null ? 0 : TimeUnit.MILLISECONDS.toNanos(COMPILER.getTotalCompilationTime());
  }
}

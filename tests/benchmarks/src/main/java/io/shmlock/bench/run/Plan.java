package io.shmlock.bench.run;

import io.shmlock.harness.Jdk;
import java.time.Duration;
import java.util.List;

/**
 * What to run and for how long.
 *
 * @param window the length of one measurement, from which all other lengths follow
 * @param jvms the numbers of processes in the contended cases
 * @param heapMegabytes the heap of a holder that is killed
 */
public record Plan(
    Jdk jdk,
    List<String> jvmFlags,
    int rounds,
    Duration window,
    List<Integer> jvms,
    int heapMegabytes) {

  /** The numbers of processes that the targets speak of. */
  public static final List<Integer> JUDGED_JVMS = List.of(2, 4, 16);

  /** How many things of this length fit into a window, and at least one. */
  public long fitting(Duration each) {
    return Math.max(1, window.dividedBy(each));
  }
}

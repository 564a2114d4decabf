package io.shmlock.internal.tree;

/** What a waiter does once a slice, since the paper assumes that nobody dies or stops. */
@FunctionalInterface
public interface Patrol {
  /**
   * Looks for deaths and stalls.
   *
   * @param level where the caller waits
   * @param progress a number that keeps moving while those that it waits for run
   */
  void patrol(long epoch, int level, long progress);
}

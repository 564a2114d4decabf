package io.shmlock.agent.watch;

/**
 * A distribution of nanoseconds, exact to 1%. All are 0 while there is no sample.
 *
 * @param count how many were timed
 */
public record Percentiles(long count, long p50, long p90, long p99, long p999, long max) {}

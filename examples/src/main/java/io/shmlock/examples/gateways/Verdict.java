package io.shmlock.examples.gateways;

/** What became of an order. */
enum Verdict {
  BOOKED,
  OVER_LIMIT,
  /** The lock could not be had by the deadline. */
  TOO_LATE,
  JOURNAL_FULL
}

package io.shmlock.soak;

/** What the workers mostly do for a while. */
enum Mood {
  /** Default options and nothing inside the lock, for the most passages. */
  RUSH,
  /** Patience zero, so that nearly every passage climbs the tree. */
  STRICT,
  /** Each JVM picks its wait strategy and patience. */
  MIXED,
  /** Holders spend their time inside writes to a file. */
  WRITES,
  /** Each passage is made by a new thread, and some of those end while they hold the lock. */
  CHURN
}

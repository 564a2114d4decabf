package io.shmlock.bench.worker;

/** What a worker can be told, each with its numeric arguments. Times are in nanoseconds. */
public enum Command {
  /** Trial, seat: opens that trial's board and lock. */
  OPEN,
  /** Closes them. */
  CLOSE,
  /** Duration: passes through the lock for that long. Only the C worker; JVMs have JMH. */
  ALONE,
  /**
   * CPU to start on, time inside, time outside: passes through the lock until the board's phase is
   * over.
   */
  CONTEND,
  /** CPU, turns of lead-in, measured turns, period: hands the lock to and fro on a timetable. */
  HAND_OFF,
  /** Takes the lock in a second thread, and keeps it. */
  HOLD,
  /** Ends that hold. */
  RELEASE,
  /** Waits for the lock, and tells when it got in. */
  ENTER,
  /** Attempts, timeout: times out on a lock that is held. */
  TIME_OUT,
  /** Attempts, delay: waits for a held lock with an abort signal that comes after the delay. */
  GIVE_UP,
  /** Attempts: interrupts a thread that waits for a held lock. */
  INTERRUPT,
  /** Attempts: raises the abort signal of a thread that waits for a held lock. */
  ABORT,
  /** Attempts, 1 for a new file each time: opens the lock, passes through it, and closes it. */
  REOPEN
}

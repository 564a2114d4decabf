package io.shmlock.layout.os;

/** Sleeping on a 32-bit word of shared memory. No call allocates. */
public final class Futex {
  static final int FUTEX_WAIT_BITSET = 9;
  static final int FUTEX_WAKE_BITSET = 10;
  static final int CLOCK_MONOTONIC = 1;
  static final int TV_SEC = 0;
  static final int TV_NSEC = 1;

  private static final long NR_FUTEX = Abi.CURRENT.nrFutex();
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private Futex() {}

  /** Sleeps while a word is {@code expected}, until a matching wake-up, a signal or the timeout. */
  public static void sleep(long address, int expected, int mask, long nanos)
      throws SystemCallException {
    if (nanos <= 0) {
      return;
    }
    try (Scratch scratch = Scratch.borrow()) {
      // This operation takes a deadline, and no JVM promises that nanoTime is the kernel's clock.
      long[] deadline = scratch.words;
      SystemCallException.check("clock_gettime", Libc.clock_gettime(CLOCK_MONOTONIC, deadline));
      long fraction = deadline[TV_NSEC] + nanos % NANOS_PER_SECOND;
      deadline[TV_SEC] += nanos / NANOS_PER_SECOND + fraction / NANOS_PER_SECOND;
      deadline[TV_NSEC] = fraction % NANOS_PER_SECOND;
      if (Libc.syscall(NR_FUTEX, address, FUTEX_WAIT_BITSET, expected, deadline, 0, mask) == -1) {
        int errno = Libc.errno();
        if (errno != Errno.EAGAIN && errno != Errno.ETIMEDOUT && errno != Errno.EINTR) {
          throw new SystemCallException("futex", errno);
        }
      }
    }
  }

  /** Wakes all whose mask shares a bit with {@code mask}. */
  public static void wake(long address, int mask) throws SystemCallException {
    SystemCallException.check(
        "futex", Libc.syscall(NR_FUTEX, address, FUTEX_WAKE_BITSET, Integer.MAX_VALUE, 0, 0, mask));
  }
}

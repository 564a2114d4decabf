package io.shmlock.layout;

/**
 * How many of one member's threads await one condition. The member sleeps on the low half.
 *
 * <pre>
 *    63                    32 31                          0
 *   +------------------------+-----------------------------+
 *   | not signalled yet      | signalled, not returned yet |
 *   +------------------------+-----------------------------+
 * </pre>
 */
public final class Tally {
  public static final long EMPTY = 0;

  private Tally() {}

  public static long of(int waiting, int signalled) {
    return ((long) waiting << Integer.SIZE) | Integer.toUnsignedLong(signalled);
  }

  public static int waiting(long tally) {
    return (int) (tally >>> Integer.SIZE);
  }

  public static int signalled(long tally) {
    return (int) tally;
  }
}

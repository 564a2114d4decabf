package io.shmlock.cli.console;

/** The exit codes. From 64 on they are those of sysexits.h, as flock(1)'s are. */
public final class ExitCode {
  public static final int OK = 0;

  /** The answer is no: the lock is taken, the file needs repair, or the demo went wrong. */
  public static final int NO = 1;

  public static final int USAGE = 64;

  /** The file is missing, unreadable, foreign, too new, or too damaged for this subcommand. */
  public static final int UNUSABLE = 66;

  /** Another program could not be started or reached. */
  public static final int UNAVAILABLE = 69;

  public static final int INTERNAL = 70;
  public static final int CANNOT_CREATE = 73;
  public static final int CANNOT_WRITE = 74;

  /** A live process stands in the way of a repair. */
  public static final int IN_USE = 75;

  private static final int SIGNALLED = 128;

  private ExitCode() {}

  /** What a shell reports for a process that a signal ended. */
  public static int ofSignal(int signal) {
    return SIGNALLED + signal;
  }
}

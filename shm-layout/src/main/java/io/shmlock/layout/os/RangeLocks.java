package io.shmlock.layout.os;

/**
 * Open-file-description locks on ranges of bytes. They belong to a {@link Descriptor}, not to a
 * process, so closing another descriptor of the same file leaves them alone. No call waits or
 * allocates.
 */
public final class RangeLocks {
  /** What a probe finds in the way. */
  public enum Obstacle {
    NONE,
    READER,
    WRITER,
    /** A classic POSIX lock, or one that begins outside the expected area: another program's. */
    FOREIGN
  }

  static final int F_OFD_GETLK = 36;
  static final int F_OFD_SETLK = 37;
  static final int F_RDLCK = 0;
  static final int F_WRLCK = 1;
  static final int F_UNLCK = 2;

  // struct flock in words. l_whence shares the first with l_type, and SEEK_SET is zero.
  static final int L_TYPE = 0;
  static final int L_START = 1;
  static final int L_LEN = 2;
  static final int L_PID = 3;

  private static final int PID_OF_OFD_LOCK = -1;

  private RangeLocks() {}

  /** Takes or converts a lock, and returns false if another descriptor's is in the way. */
  public static boolean tryLock(Descriptor file, boolean write, long start, long length)
      throws SystemCallException {
    int errno = set(file, write ? F_WRLCK : F_RDLCK, start, length);
    if (errno != 0 && errno != Errno.EAGAIN) {
      throw new SystemCallException("fcntl(F_OFD_SETLK)", errno);
    }
    return errno == 0;
  }

  public static void unlock(Descriptor file, long start, long length) throws SystemCallException {
    int errno = set(file, F_UNLCK, start, length);
    if (errno != 0) {
      throw new SystemCallException("fcntl(F_OFD_SETLK)", errno);
    }
  }

  /**
   * Drops a descriptor's locks and closes it. Closing alone would leave them standing while a child
   * process, between its fork and its exec, has a copy of the descriptor.
   */
  public static void unlockAndClose(Descriptor file) {
    set(file, F_UNLCK, 0, 0);
    file.close();
  }

  /**
   * Tells what would be in the way of a lock. The descriptor's own locks never are.
   *
   * @param area the lowest offset at which a lock of the expected kind begins
   */
  public static Obstacle probe(Descriptor file, boolean write, long start, long length, long area)
      throws SystemCallException {
    try (Scratch scratch = Scratch.borrow()) {
      long[] flock = flock(scratch, write ? F_WRLCK : F_RDLCK, start, length);
      int result = Libc.fcntl(file.number(), F_OFD_GETLK, flock);
      SystemCallException.check("fcntl(F_OFD_GETLK)", result);
      return obstacleIn(flock, area);
    }
  }

  private static Obstacle obstacleIn(long[] flock, long area) {
    short type = (short) flock[L_TYPE];
    if (type == F_UNLCK) {
      return Obstacle.NONE;
    }
    if ((int) flock[L_PID] != PID_OF_OFD_LOCK || flock[L_START] < area) {
      return Obstacle.FOREIGN;
    }
    return type == F_WRLCK ? Obstacle.WRITER : Obstacle.READER;
  }

  /** Returns the errno of a failure, or zero. */
  private static int set(Descriptor file, int type, long start, long length) {
    try (Scratch scratch = Scratch.borrow()) {
      long[] flock = flock(scratch, type, start, length);
      return Libc.fcntl(file.number(), F_OFD_SETLK, flock) == 0 ? 0 : Libc.errno();
    }
  }

  private static long[] flock(Scratch scratch, int type, long start, long length) {
    long[] flock = scratch.words;
    flock[L_TYPE] = type;
    flock[L_START] = start;
    flock[L_LEN] = length;
    flock[L_PID] = 0;
    return flock;
  }
}

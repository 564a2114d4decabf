package io.shmlock.layout.os;

import static io.shmlock.layout.os.SystemCallException.check;
import static io.shmlock.layout.os.SystemCallException.interrupted;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;

/**
 * An open file description that no child process inherits. An interrupt never closes it, as it
 * would a {@code FileChannel}.
 *
 * <p>A name here is a string with one char for each byte of the kernel's name, so that no charset
 * can lose any.
 */
public final class Descriptor implements Contents<SystemCallException>, AutoCloseable {
  static final int O_RDONLY = 0;
  static final int O_RDWR = 2;
  static final int O_CREAT = 0x40;
  static final int O_EXCL = 0x80;
  static final int O_NOCTTY = 0x100;
  static final int O_NONBLOCK = 0x800;
  static final int O_CLOEXEC = 0x80000;
  static final int O_PATH = 0x200000;
  static final int O_TMPFILE_BIT = 0x400000;
  static final int AT_FDCWD = -100;
  static final int AT_SYMLINK_FOLLOW = 0x400;
  static final int AT_EMPTY_PATH = 0x1000;
  static final int LOCK_SH = 1;
  static final int LOCK_NB = 4;
  static final int SEEK_END = 2;
  static final int PATH_MAX = 4096;
  static final int STATFS_SIZEOF = 120;

  private static final int OWNER_ONLY = 0x180;
  private static final int CLOSED = -1;

  private volatile int number = CLOSED;

  private Descriptor() {}

  /** Opens the root directory for looking up names. */
  public static Descriptor root() throws SystemCallException {
    return open(AT_FDCWD, "/", O_PATH);
  }

  /** Returns the status of what an absolute path leads to. */
  public static FileStatus statusOf(String path) throws SystemCallException {
    return FileStatus.of(AT_FDCWD, terminated(path), 0);
  }

  /** Refers to an entry of this directory without opening it, so a FIFO or device is not roused. */
  public Descriptor refer(String name, boolean followLink) throws SystemCallException {
    return open(number, name, O_PATH | (followLink ? 0 : Abi.CURRENT.oNofollow()));
  }

  /** Opens an entry of this directory, unless it is a symbolic link. */
  public Descriptor open(String name, boolean writable) throws SystemCallException {
    int access = writable ? O_RDWR : O_RDONLY;
    return open(number, name, access | O_NONBLOCK | O_NOCTTY | Abi.CURRENT.oNofollow());
  }

  private static Descriptor open(int directory, String name, int flags) throws SystemCallException {
    byte[] path = terminated(name);
    Descriptor opened = new Descriptor(); // First, so that a full heap cannot lose the number.
    int result;
    do {
      result = Libc.openat(directory, path, flags | O_CLOEXEC, OWNER_ONLY);
    } while (interrupted("open", result));
    opened.number = result;
    return opened;
  }

  /** Creates an empty file in this directory, unless the name is taken. */
  public Descriptor create(String name) throws SystemCallException {
    return open(number, name, O_RDWR | O_CREAT | O_EXCL);
  }

  /** Creates a file in this directory that vanishes unless it is given a name. */
  public Descriptor createUnnamed() throws SystemCallException {
    return open(number, ".", O_RDWR | O_TMPFILE_BIT | Abi.CURRENT.oDirectory());
  }

  /** Gives a name in this directory to an unnamed file, unless the name is taken. Needs /proc. */
  public void link(Descriptor file, String name) throws SystemCallException {
    byte[] from = terminated("/proc/self/fd/".concat(Integer.toString(file.number)));
    int result;
    do {
      result = Libc.linkat(AT_FDCWD, from, number, terminated(name), AT_SYMLINK_FOLLOW);
    } while (interrupted("link", result));
  }

  public void unlink(String name) throws SystemCallException {
    check("unlink", Libc.unlinkat(number, terminated(name), 0));
  }

  /** Reads the target of the symbolic link that this refers to. */
  public String linkTarget() throws SystemCallException {
    byte[] target = new byte[PATH_MAX];
    long length = check("readlink", Libc.readlinkat(number, terminated(""), target, PATH_MAX));
    return new String(target, 0, (int) length, ISO_8859_1);
  }

  public FileStatus status() throws SystemCallException {
    return FileStatus.of(number, terminated(""), AT_EMPTY_PATH);
  }

  /** The length of the file. Unlike {@link #status} this allocates nothing. */
  @Override
  public long size() throws SystemCallException {
    return check("lseek", Libc.lseek(number, 0, SEEK_END));
  }

  /** The magic number of the file system, as statfs(2) lists them. */
  public int fileSystemType() throws SystemCallException {
    long[] statfs = new long[STATFS_SIZEOF / Long.BYTES];
    int result;
    do {
      result = Libc.fstatfs(number, statfs);
    } while (interrupted("statfs", result));
    return (int) statfs[0];
  }

  @Override
  public byte[] read(long offset, int length) throws SystemCallException {
    byte[] bytes = new byte[length];
    int done = 0;
    while (done < length) {
      byte[] part = done == 0 ? bytes : new byte[length - done];
      long count = Libc.pread(number, part, part.length, offset + done);
      if (count == 0) {
        return Arrays.copyOf(bytes, done);
      }
      if (!interrupted("read", count)) {
        System.arraycopy(part, 0, bytes, done, (int) count);
        done += (int) count;
      }
    }
    return bytes;
  }

  @Override
  public void write(long offset, byte[] bytes) throws SystemCallException {
    int done = 0;
    while (done < bytes.length) {
      byte[] part = done == 0 ? bytes : Arrays.copyOfRange(bytes, done, bytes.length);
      long count = Libc.pwrite(number, part, part.length, offset + done);
      if (!interrupted("write", count)) {
        done += (int) count;
      }
    }
  }

  /**
   * Gives storage to the first {@code length} bytes, and extends the file to them.
   *
   * @return false if the file system has no way to
   */
  public boolean allocate(long length) throws SystemCallException {
    int result;
    do {
      result = Libc.fallocate(number, 0, 0, length);
      if (result == -1 && Libc.errno() == Errno.EOPNOTSUPP) {
        return false;
      }
    } while (interrupted("fallocate", result));
    return true;
  }

  @Override
  public void truncate(long length) throws SystemCallException {
    int result;
    do {
      result = Libc.ftruncate(number, length);
    } while (interrupted("truncate", result));
  }

  @Override
  public void sync() throws SystemCallException {
    int result;
    do {
      result = Libc.fdatasync(number);
    } while (interrupted("fdatasync", result));
  }

  public void setMode(int mode) throws SystemCallException {
    check("chmod", Libc.fchmod(number, mode));
  }

  /** Takes a shared flock(2), unless somebody has an exclusive one. */
  public boolean flockSharedIfFree() {
    return Libc.flock(number, LOCK_SH | LOCK_NB) == 0;
  }

  int number() {
    return number;
  }

  /** Closes the descriptor. Linux frees it whatever close(2) returns, so that is not looked at. */
  @Override
  public synchronized void close() {
    int closing = number;
    if (closing != CLOSED) {
      number = CLOSED;
      try {
        Libc.close(closing);
      } catch (StackOverflowError beforeTheCall) {
        number = closing; // Anything else may come after it, and the number may be another's then.
        throw beforeTheCall;
      }
    }
  }

  private static byte[] terminated(String name) {
    return Arrays.copyOf(name.getBytes(ISO_8859_1), name.length() + 1);
  }
}

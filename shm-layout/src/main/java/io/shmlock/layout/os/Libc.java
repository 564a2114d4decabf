package io.shmlock.layout.os;

/**
 * The functions of libc, by JNA's direct mapping. Pointers are {@code long}s or primitive arrays,
 * so a call allocates nothing on the heap. What old releases of glibc or musl lack goes through
 * {@code syscall}. Both processors pass variadic integers as they pass named ones.
 */
final class Libc {
  static {
    NativeAccess.register(Libc.class);
  }

  private Libc() {}

  /** The error of this thread's last call. */
  static int errno() {
    return NativeAccess.errno();
  }

  static native int openat(int directory, byte[] path, int flags, int mode);

  static native int close(int descriptor);

  static native long lseek(int descriptor, long offset, int whence);

  static native long pread(int descriptor, byte[] buffer, long count, long offset);

  static native long pwrite(int descriptor, byte[] buffer, long count, long offset);

  static native long readlinkat(int directory, byte[] path, byte[] buffer, long size);

  static native int linkat(int fromDirectory, byte[] from, int toDirectory, byte[] to, int flags);

  static native int unlinkat(int directory, byte[] path, int flags);

  static native int fchmod(int descriptor, int mode);

  static native int fallocate(int descriptor, int mode, long offset, long length);

  static native int ftruncate(int descriptor, long length);

  static native int fdatasync(int descriptor);

  static native int fstatfs(int descriptor, long[] statfs);

  static native int fcntl(int descriptor, int command, long[] flock);

  static native int fcntl(int descriptor, int command, long argument);

  static native int flock(int descriptor, int operation);

  static native long mmap(
      long address, long length, int protection, int flags, int descriptor, long offset);

  static native int munmap(long address, long length);

  static native int clock_gettime(int clock, long[] timespec);

  static native int getpid();

  static native int geteuid();

  static native int sched_getaffinity(int thread, long size, long[] mask);

  static native int sched_setaffinity(int thread, long size, long[] mask);

  static native String strerror(int errno);

  static native long syscall(long number, long first, long second, long third);

  /** The shape of futex(2). */
  static native long syscall(
      long number, long word, long operation, long value, long[] timespec, long unused, long mask);

  /** The shape of futex(2) without a timeout, which saves JNA the copying of an array. */
  static native long syscall(
      long number, long word, long operation, long value, long none, long unused, long mask);

  /** The shape of statx(2). */
  static native long syscall(
      long number, long directory, byte[] path, long flags, long mask, byte[] statx);
}

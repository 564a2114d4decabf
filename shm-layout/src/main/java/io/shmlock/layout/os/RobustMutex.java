package io.shmlock.layout.os;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;

/** glibc's robust mutexes, whose futex word the kernel marks when the holding thread ends. */
final class RobustMutex {
  static final int PTHREAD_PROCESS_SHARED = 1;
  static final int PTHREAD_MUTEX_ROBUST = 1;

  /** Where the two pointers of the thread's list of held mutexes lie. */
  static final int LIST = 24;

  /** Room for a pthread_mutex_t on either processor. */
  static final int LENGTH = 64;

  private static final int LIST_END = LIST + 2 * Long.BYTES;

  /** Whether this libc and this page size are what an {@link Anchor} relies on. */
  static final boolean AS_EXPECTED = check();

  private RobustMutex() {}

  /** Makes a mutex at an address and locks it. Returns false if libc refuses. */
  static boolean createLocked(long address) {
    long[] attributes = new long[1];
    // glibc's attributes are a word of flags, with nothing to destroy.
    return pthread_mutexattr_init(attributes) == 0
        && pthread_mutexattr_setpshared(attributes, PTHREAD_PROCESS_SHARED) == 0
        && pthread_mutexattr_setrobust(attributes, PTHREAD_MUTEX_ROBUST) == 0
        && pthread_mutex_init(address, attributes) == 0
        && pthread_mutex_trylock(address) == 0;
  }

  private static boolean check() {
    try {
      Native.register(RobustMutex.class, Platform.C_LIBRARY_NAME);
    } catch (UnsatisfiedLinkError notGlibc) {
      return false;
    }
    if (gnu_get_libc_version() == 0 || getpagesize() != Anchor.PAGE) {
      return false;
    }
    long first = Native.malloc(2 * LENGTH);
    if (first == 0) {
      return false;
    }
    try {
      new Pointer(first).clear(2 * LENGTH);
      return checkLayout(first, first + LENGTH);
    } finally {
      Native.free(first);
    }
  }

  /** Locks two mutexes, so that each one's links are known to point into the other. */
  private static boolean checkLayout(long older, long newer) {
    if (!createLocked(older)) {
      return false;
    }
    try {
      if (!createLocked(newer)) {
        return false;
      }
      boolean expected =
          new Pointer(older).getInt(0) == ThisProcess.threadId()
              && linksOnlyInList(older, newer)
              && linksOnlyInList(newer, older);
      pthread_mutex_unlock(newer);
      return expected;
    } finally {
      pthread_mutex_unlock(older);
    }
  }

  private static boolean linksOnlyInList(long mutex, long neighbour) {
    boolean linked = false;
    for (int offset = 0; offset < LENGTH; offset += Long.BYTES) {
      long target = new Pointer(mutex).getLong(offset) - neighbour;
      if (target >= 0 && target < LENGTH) {
        if (offset < LIST || offset >= LIST_END || target < LIST) {
          return false;
        }
        linked = true;
      }
    }
    return linked;
  }

  private static native long gnu_get_libc_version();

  private static native int getpagesize();

  private static native int pthread_mutexattr_init(long[] attributes);

  private static native int pthread_mutexattr_setpshared(long[] attributes, int shared);

  private static native int pthread_mutexattr_setrobust(long[] attributes, int robust);

  private static native int pthread_mutex_init(long mutex, long[] attributes);

  private static native int pthread_mutex_trylock(long mutex);

  private static native int pthread_mutex_unlock(long mutex);
}

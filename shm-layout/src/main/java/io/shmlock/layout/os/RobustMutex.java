package io.shmlock.layout.os;

import org.jspecify.annotations.Nullable;

/** glibc's robust mutexes, whose futex word the kernel marks when the holding thread ends. */
final class RobustMutex {
  static final int PTHREAD_PROCESS_SHARED = 1;
  static final int PTHREAD_MUTEX_ROBUST = 1;
  static final int EOWNERDEAD = 130;
  static final int FUTEX_OWNER_DIED = 0x4000_0000;
  static final int FUTEX_TID_MASK = 0x3FFF_FFFF;

  /**
   * How far behind the futex word the mutex's entry in the thread's robust list lies. An entry is
   * the address of the next entry.
   */
  static final int ENTRY = 32;

  /** Room for a pthread_mutex_t on either processor. */
  static final int LENGTH = 64;

  /** glibc's attributes are a word of flags, with nothing to destroy. */
  private static final long[] ATTRIBUTES = new long[1];

  /** Whether this is glibc, with pages of the size that an {@link Anchor} relies on. */
  static final boolean AVAILABLE = prepare();

  private static final @Nullable BareCall TRY_LOCK =
      AVAILABLE ? NativeAccess.bare("pthread_mutex_trylock") : null;

  private RobustMutex() {}

  /** Makes a mutex at an address. Returns false if libc refuses. */
  static boolean initialise(long address) {
    return pthread_mutex_init(address, ATTRIBUTES) == 0;
  }

  /**
   * Locks a mutex that is new, or whose holder has ended. Its first word is then the thread's id.
   * Returns false if libc refuses.
   */
  static boolean lock(long address) {
    int result = TRY_LOCK != null ? TRY_LOCK.call(address) : pthread_mutex_trylock(address);
    return result == 0 || result == EOWNERDEAD;
  }

  /** Takes a mutex off this thread's list. It does nothing to one that the thread does not hold. */
  static void unlock(long address) {
    pthread_mutex_unlock(address);
  }

  private static boolean prepare() {
    try {
      NativeAccess.register(RobustMutex.class);
    } catch (UnsatisfiedLinkError notGlibc) {
      return false;
    }
    return gnu_get_libc_version() != 0
        && getpagesize() == Anchor.PAGE
        && pthread_mutexattr_init(ATTRIBUTES) == 0
        && pthread_mutexattr_setpshared(ATTRIBUTES, PTHREAD_PROCESS_SHARED) == 0
        && pthread_mutexattr_setrobust(ATTRIBUTES, PTHREAD_MUTEX_ROBUST) == 0;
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

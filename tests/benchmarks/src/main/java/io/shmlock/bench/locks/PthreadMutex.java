package io.shmlock.bench.locks;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.util.concurrent.TimeUnit;

/** A robust, process-shared pthread mutex by JNA's fastest way: direct mapping with primitives. */
final class PthreadMutex extends BareLock {
  private static final int PROCESS_SHARED = 1;
  private static final int ROBUST = 1;
  private static final int CLOCK_MONOTONIC = 1;
  private static final int ETIMEDOUT = 110;
  private static final int EOWNERDEAD = 130;
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  static {
    Native.register(PthreadMutex.class, Platform.C_LIBRARY_NAME);
  }

  private final long mutex;
  private final long[] deadline = new long[2];

  PthreadMutex(Board board) {
    mutex = board.addressOf(Board.Word.PEER_LOCK);
  }

  static void initialise(Board board) {
    long[] attributes = new long[1];
    require(pthread_mutexattr_init(attributes));
    require(pthread_mutexattr_setpshared(attributes, PROCESS_SHARED));
    require(pthread_mutexattr_setrobust(attributes, ROBUST));
    require(pthread_mutex_init(board.addressOf(Board.Word.PEER_LOCK), attributes));
  }

  @Override
  public void lock() {
    int error = pthread_mutex_lock(mutex);
    require(error == EOWNERDEAD ? pthread_mutex_consistent(mutex) : error);
  }

  @Override
  public boolean tryLock(long time, TimeUnit unit) {
    long due = System.nanoTime() + unit.toNanos(time);
    deadline[0] = due / SECOND;
    deadline[1] = due % SECOND;
    int error = pthread_mutex_clocklock(mutex, CLOCK_MONOTONIC, deadline);
    require(error == ETIMEDOUT ? 0 : error);
    return error == 0;
  }

  @Override
  public void unlock() {
    require(pthread_mutex_unlock(mutex));
  }

  private static void require(int error) {
    if (error != 0) {
      throw new IllegalStateException("a pthread call failed with error " + error);
    }
  }

  private static native int pthread_mutexattr_init(long[] attributes);

  private static native int pthread_mutexattr_setpshared(long[] attributes, int shared);

  private static native int pthread_mutexattr_setrobust(long[] attributes, int robust);

  private static native int pthread_mutex_init(long mutex, long[] attributes);

  private static native int pthread_mutex_lock(long mutex);

  private static native int pthread_mutex_clocklock(long mutex, int clock, long[] deadline);

  private static native int pthread_mutex_consistent(long mutex);

  private static native int pthread_mutex_unlock(long mutex);
}

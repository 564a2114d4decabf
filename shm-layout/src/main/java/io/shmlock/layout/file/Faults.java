package io.shmlock.layout.file;

import org.jspecify.annotations.Nullable;

/**
 * What HotSpot does when mapped memory has lost its file, and how to get an exception from it.
 *
 * <p>It skips the access and throws an {@link InternalError}: Java 25 at the next safepoint poll,
 * Java 17 at the thread's next call into the VM. An interpreted CAS, though, crashes the JVM. So
 * each CAS is preceded by a read whose value is not used, and by the load of a class constant,
 * which in the interpreter is a call into the VM. The optimising compiler drops both. They must
 * stand in the method that has the CAS: a method of their own could be compiled to nothing while
 * its caller is still interpreted.
 */
public final class Faults {
  @SuppressWarnings("UnusedVariable") // Keeps an allocation from being optimised away.
  private static volatile @Nullable Object sink;

  private Faults() {}

  /**
   * Takes an error that this thread has yet to be thrown, in compiled code too, if there is one.
   */
  public static boolean takePending() {
    try {
      sink = new byte[0][0][0][0][0][0]; // No compiler makes this without a call into the VM.
      return false;
    } catch (InternalError pending) {
      return true;
    }
  }

  public static boolean isFault(Throwable failure) {
    return failure instanceof InternalError
        && String.valueOf(failure.getMessage()).contains("unsafe memory access");
  }
}

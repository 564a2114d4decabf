package io.shmlock.layout.file;

/**
 * What HotSpot does when mapped memory has lost its file, and how to get an exception from it.
 *
 * <p>It skips the access and throws an {@link InternalError}: Java 25 at the next safepoint poll,
 * Java 17 at the thread's next call into the VM. The exception is an interpreted CAS, which crashes
 * the JVM. So each CAS is preceded by a read whose value is not used and by {@link #throwPending}.
 * The interpreter does both, and the optimising compiler drops both.
 */
final class Faults {
  @SuppressWarnings("UnusedVariable") // Keeps an allocation from being optimised away.
  private static volatile Object sink = "";

  private Faults() {}

  /** In the interpreter, loading a class constant is a call into the VM. */
  @SuppressWarnings("UnusedVariable")
  static void throwPending() {
    Class<?> loaded = Faults.class;
  }

  /**
   * Takes an error that this thread has yet to be thrown, in compiled code too, if there is one.
   */
  static boolean takePending() {
    try {
      sink = new byte[0][0][0][0][0][0]; // No compiler makes this without a call into the VM.
      return false;
    } catch (InternalError pending) {
      return true;
    }
  }

  static boolean isFault(Throwable failure) {
    return failure instanceof InternalError
        && String.valueOf(failure.getMessage()).contains("unsafe memory access");
  }
}

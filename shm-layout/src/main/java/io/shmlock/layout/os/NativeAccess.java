package io.shmlock.layout.os;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Finds out, once, whether the rest of this package can work here. */
public final class NativeAccess {
  @SuppressWarnings("StaticAssignmentOfThrowable") // It is only ever the cause of a fresh one.
  private static final @Nullable IOException OBSTACLE = findObstacle();

  private NativeAccess() {}

  /** Returns why system calls cannot be made and what to do about it, or null if they can. */
  public static @Nullable IOException obstacle() {
    return OBSTACLE;
  }

  private static @Nullable IOException findObstacle() {
    String system = System.getProperty("os.name");
    String processor = System.getProperty("os.arch");
    boolean knownProcessor =
        "amd64".equals(processor) || "x86_64".equals(processor) || "aarch64".equals(processor);
    if (!"Linux".equals(system) || !knownProcessor) {
      return new IOException(
          "shmlock needs Linux on x86-64 or AArch64, and this is "
              + system
              + " on "
              + processor
              + ". Run the JVMs in a Linux container or virtual machine.");
    }
    try {
      Libc.getpid();
      return null;
    } catch (VirtualMachineError e) {
      throw e;
    } catch (RuntimeException | Error e) { // JNA reports some failures as a bare Error.
      return explain(e);
    }
  }

  private static IOException explain(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String remedy;
    if (root instanceof IllegalCallerException) {
      remedy =
          "Start the JVM with --enable-native-access=ALL-UNNAMED, or on the module path with"
              + " --enable-native-access=com.sun.jna.";
    } else if (root instanceof ClassNotFoundException) {
      remedy = "Put net.java.dev.jna:jna on the class path or the module path.";
    } else {
      remedy =
          "JNA unpacks a native library into a temporary directory: name one that is writable and"
              + " not mounted noexec with -Djna.tmpdir=DIR.";
    }
    return new IOException("JNA cannot load (" + root + "). " + remedy, failure);
  }
}

package io.shmlock.layout.os;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The way to libc, and why there is none. It is a private {@link Dispatcher}, which leaves the
 * application's JNA untouched, or else JNA's own classes.
 */
public final class NativeAccess {
  /** With one of these the user has said where JNA's library is, which is for JNA to follow. */
  private static final List<String> JNA_SETTINGS =
      List.of(
          "jna.boot.library.path",
          "jna.boot.library.name",
          "jna.nosys",
          "jna.nounpack",
          "jna.noclasspath");

  /** From this release on, the right to load a library is given to modules by name. */
  private static final int FIRST_JAVA_TO_RESTRICT = 24;

  private static final String CHOOSE_DIRECTORY =
      "Name a directory that is writable and not mounted noexec with -Djna.tmpdir=DIR.";

  private static volatile boolean ready;

  /** Null where JNA's classes serve. Written before {@link #ready}. */
  private static @Nullable Dispatcher dispatcher;

  /** A failure that has left a class unusable. Guarded by the class's monitor. */
  private static @Nullable IOException lasting;

  private NativeAccess() {}

  /** Returns why system calls cannot be made and what to do about it, or null if they can. */
  public static @Nullable IOException obstacle() {
    if (ready) {
      return null;
    }
    return Platform.isPortable()
        ? new IOException("The portable back end makes no system calls.")
        : load();
  }

  /**
   * Binds the static native methods of a class to libc. They may take and return {@code int} and
   * {@code long}, take arrays of those, of shorts or of bytes, and return a string.
   *
   * @throws UnsatisfiedLinkError if libc lacks one
   */
  public static void register(Class<?> functions) {
    IOException obstacle = obstacle();
    if (obstacle != null) {
      throw new UncheckedIOException(obstacle.getMessage(), obstacle);
    }
    if (dispatcher != null) {
      dispatcher.register(functions);
    } else {
      Native.register(functions, com.sun.jna.Platform.C_LIBRARY_NAME);
    }
  }

  /** Follows {@link #register}. Returns null where JNA's classes serve. */
  static @Nullable BareCall bare(String function) {
    return dispatcher == null ? null : new BareCall(dispatcher, function);
  }

  /** The error of this thread's last call of a method that {@link #register} has bound. */
  public static int errno() {
    return dispatcher != null ? dispatcher.getLastError() : Native.getLastError();
  }

  /** Returns a view of native memory, in the processor's byte order. */
  public static ByteBuffer view(long address, int length) {
    ByteBuffer view =
        dispatcher != null
            ? dispatcher.getDirectByteBuffer(null, address, 0, length)
            : new Pointer(address).getByteBuffer(0, length);
    return view.order(ByteOrder.nativeOrder());
  }

  @SuppressWarnings("StaticAssignmentOfThrowable") // It is only ever the cause of a fresh one.
  private static synchronized @Nullable IOException load() {
    if (ready || lasting != null) {
      return lasting;
    }
    try {
      requireKnownPlatform();
      dispatcher = suitsJnaAsInstalled() ? loadDispatcher() : null;
      if (dispatcher == null) {
        loadJna();
      }
      ready = true;
      return null;
    } catch (IOException obstacle) {
      return obstacle;
    } catch (VirtualMachineError e) {
      throw e;
    } catch (RuntimeException | Error e) { // JNA reports some failures as a bare Error.
      lasting = explain(e);
      return lasting;
    }
  }

  private static void requireKnownPlatform() throws IOException {
    String system = System.getProperty("os.name");
    String processor = System.getProperty("os.arch");
    boolean knownProcessor =
        "amd64".equals(processor) || "x86_64".equals(processor) || "aarch64".equals(processor);
    if (!"Linux".equals(system) || !knownProcessor) {
      throw new IOException(
          "shmlock's Linux back end needs Linux on x86-64 or AArch64, and this is "
              + system
              + " on "
              + processor
              + ". Run the JVMs in a Linux container or virtual machine.");
    }
  }

  private static boolean suitsJnaAsInstalled() {
    for (String setting : JNA_SETTINGS) {
      if (System.getProperty(setting) != null) {
        return false;
      }
    }
    return !Pointer.class.getModule().isNamed()
        || Runtime.version().feature() < FIRST_JAVA_TO_RESTRICT;
  }

  /** Returns null if this JVM or this JNA does not allow it. */
  private static @Nullable Dispatcher loadDispatcher() throws IOException {
    byte[] library;
    Dispatcher fresh;
    try {
      library = Unpacking.read();
      fresh = DispatcherLoader.newDispatcher();
    } catch (ReflectiveOperationException | SecurityException | UnsupportedOperationException e) {
      return null;
    } catch (IOException e) {
      throw new IOException(
          "JNA cannot load: its jar cannot be read (" + e + "). Check that file.", e);
    }
    if (library == null) {
      return null;
    }
    try {
      Unpacking.load(library, fresh);
    } catch (IOException e) {
      throw new IOException(
          "JNA cannot load: its native library must pass through a temporary directory ("
              + e.getMessage()
              + "). "
              + CHOOSE_DIRECTORY,
          e);
    }
    return fresh.start() ? fresh : null;
  }

  /** For a user with no home, JNA would make its cache in the working directory. */
  private static void loadJna() {
    boolean homeless =
        Unpacking.cacheDirectory() == null
            && System.getProperty(Unpacking.DIRECTORY_PROPERTY) == null;
    if (homeless) {
      System.setProperty(Unpacking.DIRECTORY_PROPERTY, System.getProperty("java.io.tmpdir"));
    }
    try {
      Native.getLastError();
    } finally {
      if (homeless) {
        System.clearProperty(Unpacking.DIRECTORY_PROPERTY);
      }
    }
  }

  private static IOException explain(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String cause = root.toString().strip().replaceAll("\\s+", " ");
    return new IOException("JNA cannot load (" + cause + "). " + remedy(root, cause), failure);
  }

  private static String remedy(Throwable root, String cause) {
    if (root instanceof IllegalCallerException) {
      return "Start the JVM with --enable-native-access=ALL-UNNAMED, or on the module path with"
          + " --enable-native-access=com.sun.jna.";
    } else if (root instanceof SecurityException) {
      return "Have the security policy let shmlock and JNA load native code.";
    } else if (root instanceof ClassNotFoundException || root instanceof NoClassDefFoundError) {
      return cause.replace('/', '.').contains("java.util.logging")
          ? "Add the module java.logging to the Java runtime."
          : "Put net.java.dev.jna:jna on the class path or the module path.";
    } else if (cause.contains("not found in resource path")) {
      return "Package JNA whole: with its native libraries, and without renaming com.sun.jna.";
    } else if (cause.contains("incompatible JNA") || cause.contains("Unable to locate JNA")) {
      return "Correct or remove the properties jna.boot.library.*, jna.nosys and jna.noclasspath.";
    } else if (Boolean.getBoolean("jna.nounpack")) {
      return "Remove jna.nounpack, or say where JNA's library is with jna.boot.library.path.";
    } else if (!Pointer.class.getName().equals(String.join(".", "com", "sun", "jna", "Pointer"))) {
      return "Package JNA without renaming com.sun.jna: its native library knows that name.";
    }
    return "JNA unpacks a native library into a temporary directory. " + CHOOSE_DIRECTORY;
  }
}

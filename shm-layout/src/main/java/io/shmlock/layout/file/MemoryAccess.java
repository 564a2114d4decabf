package io.shmlock.layout.file;

import io.shmlock.layout.Bytes;
import io.shmlock.layout.Locations;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.os.Foreign;
import io.shmlock.layout.os.Mapping;
import io.shmlock.layout.os.NativeAccess;
import io.shmlock.layout.os.Platform;
import java.lang.invoke.MethodHandles;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how this JVM reaches mapped memory. It chooses once and loads one class only, so that the
 * JIT inlines every access.
 */
public final class MemoryAccess {
  private static final String PROPERTY = "shmlock.memory";
  private static final String AGRONA = "agrona";
  private static final String ADDRESS = "address";
  private static final String VAR_HANDLE = "varhandle";

  private static final int FIRST_JAVA_WITH_SEGMENTS = 22;
  private static final boolean HAS_SEGMENTS =
      Runtime.version().feature() >= FIRST_JAVA_WITH_SEGMENTS;

  /** From this release on the JVM warns of JNI, and of the sun.misc.Unsafe that Agrona 1 uses. */
  private static final int FIRST_JAVA_TO_WARN = 24;

  private static final String ASKED = System.getProperty(PROPERTY, "");
  private static final String CHOICE = choose();

  /** If every location is an address, this one object serves those of all files. */
  private static final @Nullable Locations ADDRESSES =
      CHOICE.equals(ADDRESS) && isLittleEndian() ? addressed(0, 0) : null;

  private MemoryAccess() {}

  /** The choice, as the system property {@code shmlock.memory} would name it. */
  public static String name() {
    return CHOICE;
  }

  /** Fails if the system property asks for something that cannot be had. */
  static void require(Path path) throws LockFileException {
    if (ASKED.isEmpty() || ASKED.equals(name())) {
      return;
    }
    String problem =
        ASKED.equals(AGRONA)
            ? "Agrona cannot load. Start the JVM with --add-opens"
                + " java.base/jdk.internal.misc=ALL-UNNAMED (on the module path, =org.agrona)"
            : ASKED.equals(ADDRESS)
                ? "that needs native access from Java 22 on, and before it the module jdk.unsupported"
                : "there is no such choice. Say address, agrona or varhandle";
    throw new LockFileException(
        Reason.UNSUPPORTED,
        path,
        "-D" + PROPERTY + "=" + ASKED + " is set, but " + problem + ", or leave the property out.");
  }

  static Words wordsOf(Mapping mapping) {
    boolean hasAddress = mapping.address() != Mapping.NO_ADDRESS;
    if (ADDRESSES != null) {
      if (!hasAddress) {
        throw new LinkageError("a mapping has no address. Set -D" + PROPERTY + "=" + VAR_HANDLE);
      }
      return addressed(mapping.address(), mapping.length() - Long.BYTES + 1);
    }
    return CHOICE.equals(AGRONA) && hasAddress && isLittleEndian()
        ? AgronaWords.of(mapping)
        : VarHandleWords.of(mapping);
  }

  static Locations constant(Locations ofFile) {
    return ADDRESSES != null ? ADDRESSES : ofFile;
  }

  /** The buffers lie one after the other from the address on. Agrona would gain nothing here. */
  static Bytes bytesOf(long address, ByteBuffer first, ByteBuffer second) {
    if (!CHOICE.equals(ADDRESS)) {
      return new BufferBytes(first, second);
    }
    return HAS_SEGMENTS
        ? SegmentBytes.of(address, first, second)
        : UnsafeBytes.of(address, first, second);
  }

  private static Words addressed(long address, int limit) {
    return HAS_SEGMENTS ? SegmentWords.of(address, limit) : UnsafeWords.of(address, limit);
  }

  private static boolean isLittleEndian() {
    return ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN;
  }

  /**
   * The fastest way that needs no flag and prints no further warning, unless another is asked for.
   */
  private static String choose() {
    if ((ASKED.isEmpty() || ASKED.equals(ADDRESS)) && addressesWork()) {
      return ADDRESS;
    }
    return !ASKED.equals(VAR_HANDLE) && agronaLoads() ? AGRONA : VAR_HANDLE;
  }

  private static boolean addressesWork() {
    try {
      if (HAS_SEGMENTS && !mayUseNativeAccess()) {
        return false;
      }
      MethodHandles.lookup()
          .ensureInitialized(HAS_SEGMENTS ? SegmentWords.class : UnsafeWords.class);
      return true;
    } catch (ReflectiveOperationException | LinkageError | SecurityException e) {
      return false;
    }
  }

  /**
   * On the class path, JNA's loading has got it for this code too, with any warning that is due.
   * The portable back end asks for it from the release on which JNA would draw the same warning.
   */
  private static boolean mayUseNativeAccess() {
    if (Platform.isPortable() && Runtime.version().feature() >= FIRST_JAVA_TO_WARN) {
      return true;
    }
    return (Platform.isPortable() || NativeAccess.obstacle() == null)
        && Foreign.CALLS.hasNativeAccess(MemoryAccess.class.getModule());
  }

  /** Asks before it tries: a class whose initialiser has failed is lost to the application too. */
  private static boolean agronaLoads() {
    ClassLoader loader = MemoryAccess.class.getClassLoader();
    try {
      if (!agronaIsWelcome(loader)) {
        return false;
      }
      Class<?> buffer = Class.forName("org.agrona.concurrent.UnsafeBuffer", true, loader);
      buffer.getConstructor(byte[].class).newInstance((Object) new byte[Long.BYTES]);
      MemoryAccess.class.getModule().addReads(buffer.getModule());
      return true;
    } catch (ReflectiveOperationException | LinkageError e) {
      return false;
    }
  }

  private static boolean agronaIsWelcome(ClassLoader loader) {
    try {
      Module agrona = Class.forName("org.agrona.UnsafeApi", false, loader).getModule();
      return Object.class.getModule().isExported("jdk.internal.misc", agrona);
    } catch (ClassNotFoundException agronaOne) {
      return ASKED.equals(AGRONA) || Runtime.version().feature() < FIRST_JAVA_TO_WARN;
    }
  }
}

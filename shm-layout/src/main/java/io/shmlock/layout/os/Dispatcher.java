package io.shmlock.layout.os;

import com.sun.jna.Pointer;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * JNA's native library, libjnidispatch, without JNA's Java classes. Those would start ldconfig and
 * a thread, need java.logging, pin the class loader, and take longer than all the rest of opening a
 * lock. The abstract methods are the library's JNI functions, which {@link DispatcherLoader} binds.
 */
public abstract class Dispatcher {
  // JNA's conversions of arguments and results.
  private static final int AS_IS = 0;
  private static final int STRING = 2;
  private static final int BYTES = 6;
  private static final int SHORTS = 7;
  private static final int INTS = 9;
  private static final int LONGS = 10;

  // libffi's ffi_type: a size, an alignment, a kind, and a null pointer for a scalar.
  private static final int TYPE_LENGTH = 24;
  private static final int TYPE_ALIGNMENT = 8;
  private static final int TYPE_KIND = 10;
  private static final int TYPE_ELEMENTS = 16;
  private static final short SINT32 = 10;
  private static final short SINT64 = 12;
  private static final short POINTER = 14;

  private static final int DEFAULT_FLAGS = -1;
  static final int C_CONVENTION = 0;

  private long process;
  private long intType;
  private long longType;
  private long pointerType;

  protected Dispatcher() {}

  /** Returns false if the loaded library is of a release whose functions are not known here. */
  final boolean start() {
    String version = getNativeVersion();
    if (!version.startsWith("6.") && !version.startsWith("7.")) {
      return false;
    }
    process = open(null, DEFAULT_FLAGS);
    intType = scalar(Integer.BYTES, SINT32);
    longType = scalar(Long.BYTES, SINT64);
    pointerType = scalar(Long.BYTES, POINTER);
    return true;
  }

  /** Binds each native method of a class to the process's function of that name. */
  final void register(Class<?> functions) {
    for (Method method : functions.getDeclaredMethods()) {
      if (Modifier.isNative(method.getModifiers())) {
        register(method);
      }
    }
  }

  private void register(Method method) {
    Class<?>[] parameters = method.getParameterTypes();
    int[] conversions = new int[parameters.length];
    long[] types = new long[parameters.length];
    StringBuilder signature = new StringBuilder("(");
    for (int i = 0; i < parameters.length; i++) {
      conversions[i] = conversion(parameters[i]);
      types[i] = type(parameters[i]);
      signature.append(parameters[i].descriptorString());
    }
    Class<?> result = method.getReturnType();
    registerMethod(
        method.getDeclaringClass(),
        method.getName(),
        signature.append(')').append(result.descriptorString()).toString(),
        conversions,
        types,
        types,
        result == String.class ? STRING : conversion(result),
        type(result),
        type(result),
        null, // Only converters need the method, and the library would pin its class for good.
        function(method.getName()),
        C_CONVENTION,
        false,
        null,
        null,
        "UTF-8");
  }

  private static int conversion(Class<?> type) {
    if (type == int.class || type == long.class) {
      return AS_IS;
    } else if (type == byte[].class) {
      return BYTES;
    } else if (type == short[].class) {
      return SHORTS;
    } else if (type == int[].class) {
      return INTS;
    } else if (type == long[].class) {
      return LONGS;
    }
    throw new IllegalArgumentException("a native method cannot pass a " + type.getName());
  }

  /** The address of libffi's description of a type. */
  final long type(Class<?> type) {
    if (type == int.class) {
      return intType;
    }
    return type == long.class ? longType : pointerType;
  }

  /** Throws UnsatisfiedLinkError if the process has none of that name. */
  final long function(String name) {
    return findSymbol(process, name);
  }

  final long allocate(int length) {
    long address = malloc(length);
    if (address == 0) {
      throw new OutOfMemoryError("malloc");
    }
    return address;
  }

  private long scalar(int size, short kind) {
    long address = allocate(TYPE_LENGTH);
    getDirectByteBuffer(null, address, 0, TYPE_LENGTH)
        .order(ByteOrder.nativeOrder())
        .putLong(0, size)
        .putShort(TYPE_ALIGNMENT, (short) size)
        .putShort(TYPE_KIND, kind)
        .putLong(TYPE_ELEMENTS, 0);
    return address;
  }

  /** Calls System.load from the subclass, since a library belongs to its caller's loader. */
  protected abstract void load(String path);

  protected abstract String getNativeVersion();

  protected abstract int getLastError();

  protected abstract long malloc(long size);

  protected abstract long open(@Nullable String library, int flags);

  protected abstract long findSymbol(long library, String name);

  protected abstract ByteBuffer getDirectByteBuffer(
      @Nullable Pointer unused, long address, long offset, long length);

  protected abstract long ffi_prep_cif(int convention, int count, long resultType, long types);

  protected abstract void ffi_call(long callInterface, long function, long result, long arguments);

  protected abstract long registerMethod(
      Class<?> owner,
      String name,
      String signature,
      int[] conversions,
      long[] javaTypes,
      long[] nativeTypes,
      int resultConversion,
      long javaResultType,
      long nativeResultType,
      @Nullable Object method,
      long function,
      int convention,
      boolean throwsLastError,
      @Nullable Object argumentConverters,
      @Nullable Object resultConverter,
      String encoding);
}

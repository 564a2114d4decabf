package io.shmlock.layout.os;

import static io.shmlock.layout.Subclass.ALOAD_1;
import static io.shmlock.layout.Subclass.ARETURN;
import static io.shmlock.layout.Subclass.GETSTATIC;
import static io.shmlock.layout.Subclass.INVOKEINTERFACE;
import static io.shmlock.layout.Subclass.INVOKEVIRTUAL;
import static io.shmlock.layout.Subclass.IRETURN;
import static io.shmlock.layout.Subclass.LLOAD_1;

import io.shmlock.layout.Subclass;
import java.lang.invoke.MethodHandles;

/**
 * Calls into Java 22 from code that is compiled for Java 17. Reflection would add a third to a
 * JVM's first open: for a method that asks who calls it, it parses annotations and spins classes.
 */
public abstract class Foreign {
  private static final String SEGMENT = "java.lang.foreign.MemorySegment";
  private static final String SEGMENT_TYPE = "Ljava/lang/foreign/MemorySegment;";

  /** On an older Java, its methods throw a {@link LinkageError}. */
  public static final Foreign CALLS = define();

  Foreign() {}

  /** {@code MemorySegment.NULL.reinterpret(size)}. */
  public abstract Object memory(long size);

  /** {@code module.isNativeAccessEnabled()}. */
  public abstract boolean hasNativeAccess(Module module);

  private static Foreign define() {
    Subclass calls = new Subclass(Foreign.class.getName() + "Calls", Foreign.class);
    calls
        .op(GETSTATIC, SEGMENT, "NULL", SEGMENT_TYPE)
        .op(LLOAD_1)
        .op(INVOKEINTERFACE, SEGMENT, "reinterpret", "(J)" + SEGMENT_TYPE)
        .op(ARETURN)
        .endMethod("memory", "(J)Ljava/lang/Object;");
    calls
        .op(ALOAD_1)
        .op(INVOKEVIRTUAL, "java.lang.Module", "isNativeAccessEnabled", "()Z")
        .op(IRETURN)
        .endMethod("hasNativeAccess", "(Ljava/lang/Module;)Z");
    try {
      Class<?> defined = MethodHandles.lookup().defineClass(calls.toBytes());
      return defined.asSubclass(Foreign.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot define a class", e);
    }
  }
}

package io.shmlock.agent.guard;

import io.shmlock.agent.options.MethodPattern;
import io.shmlock.agent.options.OwnerDeath;
import io.shmlock.agent.options.Refusal;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import net.bytebuddy.jar.asm.Opcodes;
import org.agrona.LangUtil;
import org.jspecify.annotations.Nullable;

/** The application's method that repairs data: checked at weaving, and called after a death. */
final class Repair {
  private final Instrumentation instrumentation;

  Repair(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /** Refuses now what {@link #call} would fail at on the day of a crash. */
  static void requireCallable(
      OwnerDeath repair,
      Outline guardedClass,
      Outline.Method guarded,
      @Nullable ClassLoader loader) {
    boolean foreign = isForeign(repair, guardedClass.className());
    String owner = foreign ? repair.className() : guardedClass.className();
    Optional<Outline> type = foreign ? Outline.find(owner, loader) : Optional.of(guardedClass);
    if (type.isEmpty()) {
      throw new Refusal("onOwnerDeath names " + owner + ", which cannot be found.");
    }
    while (type.isPresent()) {
      Outline.Method method = type.get().withoutParameters(repair.method()).orElse(null);
      if (method != null) {
        if (!method.is(Opcodes.ACC_STATIC) && (foreign || guarded.is(Opcodes.ACC_STATIC))) {
          throw new Refusal(
              "onOwnerDeath names "
                  + method
                  + ", which must be static, since there is no "
                  + owner
                  + " to call it on.");
        }
        return;
      }
      type = type.get().superclass().flatMap(name -> Outline.find(name, loader));
    }
    throw new Refusal(
        "onOwnerDeath is neither log nor fail, and "
            + owner
            + " has no method "
            + repair.method()
            + "() without parameters.");
  }

  /** Calls the method, and throws what it throws. */
  void call(OwnerDeath repair, Class<?> guarded, @Nullable Object receiver) {
    MethodHandle method;
    try {
      Class<?> owner =
          isForeign(repair, guarded.getName())
              ? Class.forName(repair.className(), true, guarded.getClassLoader())
              : guarded;
      method = find(owner, repair.method());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot call " + repair + " after a holder's death", e);
    }
    try {
      (method.type().parameterCount() == 0 ? method : method.bindTo(receiver)).invoke();
    } catch (Throwable thrown) {
      LangUtil.rethrowUnchecked(thrown);
    }
  }

  private static boolean isForeign(OwnerDeath repair, String guardedClass) {
    return !repair.className().isEmpty()
        && !MethodPattern.dotted(repair.className()).equals(MethodPattern.dotted(guardedClass));
  }

  private MethodHandle find(Class<?> type, String name) throws ReflectiveOperationException {
    try {
      return declaredIn(type, name);
    } catch (NoSuchMethodException notHere) {
      Class<?> parent = type.getSuperclass();
      if (parent == null) {
        throw notHere;
      }
      return find(parent, name);
    }
  }

  private MethodHandle declaredIn(Class<?> type, String name) throws ReflectiveOperationException {
    try {
      Method method = type.getDeclaredMethod(name);
      return lookupIn(type).unreflect(method);
    } catch (NoClassDefFoundError absent) {
      // Reflection loads the types of every method, and another's may be of an optional library.
      Outline.Method method =
          Outline.find(type.getName(), type.getClassLoader())
              .orElseThrow(() -> absent)
              .withoutParameters(name)
              .orElseThrow(() -> new NoSuchMethodException(name));
      MethodType shape =
          MethodType.fromMethodDescriptorString(method.descriptor(), type.getClassLoader());
      return method.is(Opcodes.ACC_STATIC)
          ? lookupIn(type).findStatic(type, name, shape)
          : lookupIn(type).findVirtual(type, name, shape);
    }
  }

  private MethodHandles.Lookup lookupIn(Class<?> type) throws IllegalAccessException {
    instrumentation.redefineModule(
        type.getModule(),
        Set.of(),
        Map.of(),
        Map.of(type.getPackageName(), Set.of(Repair.class.getModule())),
        Set.of(),
        Map.of());
    return MethodHandles.privateLookupIn(type, MethodHandles.lookup());
  }
}

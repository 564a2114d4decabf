package io.shmlock.agent.guard;

import io.shmlock.agent.options.MethodPattern;
import io.shmlock.agent.options.OwnerDeath;
import io.shmlock.agent.options.Refusal;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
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
      for (Outline.Method method : type.get().methods()) {
        if (method.name().equals(repair.method()) && method.parameterTypes().isEmpty()) {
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
    try {
      Class<?> owner =
          isForeign(repair, guarded.getName())
              ? Class.forName(repair.className(), true, guarded.getClassLoader())
              : guarded;
      Method method = find(owner, repair.method());
      open(method.getDeclaringClass());
      method.setAccessible(true);
      method.invoke(receiver);
    } catch (InvocationTargetException thrown) {
      LangUtil.rethrowUnchecked(Objects.requireNonNullElse(thrown.getCause(), thrown));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot call " + repair + " after a holder's death", e);
    }
  }

  private static boolean isForeign(OwnerDeath repair, String guardedClass) {
    return !repair.className().isEmpty()
        && !MethodPattern.dotted(repair.className()).equals(MethodPattern.dotted(guardedClass));
  }

  private static Method find(Class<?> type, String name) throws NoSuchMethodException {
    try {
      return type.getDeclaredMethod(name);
    } catch (NoSuchMethodException notHere) {
      Class<?> parent = type.getSuperclass();
      if (parent == null) {
        throw notHere;
      }
      return find(parent, name);
    }
  }

  private void open(Class<?> type) {
    instrumentation.redefineModule(
        type.getModule(),
        Set.of(),
        Map.of(),
        Map.of(type.getPackageName(), Set.of(Repair.class.getModule())),
        Set.of(),
        Map.of());
  }
}

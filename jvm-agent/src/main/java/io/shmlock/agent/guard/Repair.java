package io.shmlock.agent.guard;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static net.bytebuddy.matcher.ElementMatchers.takesNoArguments;

import io.shmlock.agent.options.MethodPattern;
import io.shmlock.agent.options.OwnerDeath;
import io.shmlock.agent.options.Refusal;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.description.type.TypeDefinition;
import net.bytebuddy.description.type.TypeDescription;
import net.bytebuddy.pool.TypePool;
import org.agrona.LangUtil;
import org.jspecify.annotations.Nullable;

/** The application's method that repairs data: checked at weaving, and called after a death. */
final class Repair {
  private final Instrumentation instrumentation;

  Repair(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /** Refuses now what {@link #call} would fail at on the day of a crash. */
  static void requireCallable(OwnerDeath repair, MethodDescription guarded, TypePool types) {
    TypeDescription owner = guarded.getDeclaringType().asErasure();
    boolean foreign = isForeign(repair, owner.getName());
    if (foreign) {
      TypePool.Resolution found = types.describe(repair.className());
      if (!found.isResolved()) {
        throw new Refusal("onOwnerDeath names " + repair.className() + ", which cannot be found.");
      }
      owner = found.resolve();
    }
    for (TypeDefinition type = owner; type != null; type = type.getSuperClass()) {
      for (MethodDescription method :
          type.asErasure()
              .getDeclaredMethods()
              .filter(named(repair.method()).and(takesNoArguments()))) {
        if (!method.isStatic() && (foreign || guarded.isStatic())) {
          throw new Refusal(
              "onOwnerDeath names "
                  + repair.method()
                  + "(), which must be static, since there is no "
                  + owner.getName()
                  + " to call it on.");
        }
        return;
      }
    }
    throw new Refusal(
        "onOwnerDeath is neither log nor fail, and "
            + owner.getName()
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

package io.shmlock.agent.guard;

import io.shmlock.agent.guard.Outline.Method;
import io.shmlock.agent.options.MethodPattern;
import io.shmlock.agent.options.OwnerDeath;
import io.shmlock.agent.options.Refusal;
import io.shmlock.agent.options.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.utility.OpenedClassReader;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites one class. It changes method bodies alone, so that it also works on a loaded class, and
 * it loads no class of the application.
 */
final class Weaving {
  private final byte[] classFile;
  private final @Nullable ClassLoader loader;
  private final Outline outline;

  Weaving(byte[] classFile, @Nullable ClassLoader loader) {
    this.classFile = classFile;
    this.loader = loader;
    this.outline = Outline.of(classFile);
  }

  /** Returns the class with the guards in it. The first guard is the outermost. */
  byte[] with(List<Guard> guards) {
    Map<String, List<Guard>> byMethod = new HashMap<>();
    for (Guard guard : guards) {
      for (Method method : methodsOf(guard.rule())) {
        byMethod
            .computeIfAbsent(method.name() + method.descriptor(), key -> new ArrayList<>())
            .add(guard);
      }
    }
    ClassReader reader = OpenedClassReader.of(classFile, true);
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(new Wrapping(writer, byMethod), ClassReader.EXPAND_FRAMES);
    return writer.toByteArray();
  }

  /** Returns the methods that a rule means, which are at least one and can all be guarded. */
  private List<Method> methodsOf(Rule rule) {
    MethodPattern pattern = rule.methods();
    List<Method> methods =
        outline.methods().stream()
            .filter(method -> pattern.matches(method.name(), method.parameterTypes()))
            .toList();
    try {
      if (methods.isEmpty()) {
        throw new Refusal("the class declares no such method. " + hint(pattern));
      }
      for (Method method : methods) {
        if (method.is(Opcodes.ACC_NATIVE)) {
          throw new Refusal(method + " is native. Name a method that calls it.");
        }
        if (method.is(Opcodes.ACC_ABSTRACT)) {
          throw new Refusal(method + " is abstract. Name a class that implements it.");
        }
        if (rule.onOwnerDeath().action() == OwnerDeath.Action.CALL) {
          Repair.requireCallable(rule.onOwnerDeath(), outline, method, loader);
        }
      }
      return methods;
    } catch (Refusal refusal) {
      throw refusal.at("cannot guard " + pattern);
    }
  }

  private String hint(MethodPattern pattern) {
    List<String> overloads =
        outline.methods().stream()
            .filter(method -> method.name().equalsIgnoreCase(pattern.name()))
            .map(Method::toString)
            .toList();
    return overloads.isEmpty()
        ? "Check the name. For an inherited method, name the class that declares it."
        : "It has " + String.join(" and ", overloads) + ".";
  }

  private final class Wrapping extends ClassVisitor {
    private static final int MAJOR_VERSION = 0xffff;

    private final Map<String, List<Guard>> byMethod;
    private int majorVersion;

    Wrapping(ClassWriter writer, Map<String, List<Guard>> byMethod) {
      super(OpenedClassReader.ASM_API, writer);
      this.byMethod = byMethod;
    }

    @Override
    public void visit(
        int version,
        int access,
        String name,
        @Nullable String signature,
        @Nullable String superName,
        String @Nullable [] interfaces) {
      majorVersion = version & MAJOR_VERSION;
      super.visit(version, access, name, signature, superName, interfaces);
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      MethodVisitor code = super.visitMethod(access, name, descriptor, signature, exceptions);
      List<Guard> guards = byMethod.getOrDefault(name + descriptor, List.of());
      if (guards.isEmpty()) {
        return code;
      }
      Method method =
          outline.methods().stream()
              .filter(each -> each.name().equals(name) && each.descriptor().equals(descriptor))
              .findAny()
              .orElseThrow();
      GuardedBody.Site site =
          new GuardedBody.Site(outline.className(), majorVersion, method.is(Opcodes.ACC_STATIC));
      // An outer guard sees the variables of the inner ones as the method's own.
      int slot = method.slots() + guards.size();
      for (Guard guard : guards) {
        slot--;
        code = new GuardedBody(code, guard.number(), site, slot);
      }
      return code;
    }
  }
}

package io.shmlock.agent.guard;

import io.shmlock.agent.options.MethodPattern;
import io.shmlock.agent.options.OwnerDeath;
import io.shmlock.agent.options.Refusal;
import io.shmlock.agent.options.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.bytebuddy.ClassFileVersion;
import net.bytebuddy.asm.AsmVisitorWrapper;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.description.type.TypeDescription;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.dynamic.scaffold.TypeInitializer;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.implementation.auxiliary.AuxiliaryType;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.pool.TypePool;
import net.bytebuddy.utility.OpenedClassReader;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites one class. It changes method bodies alone, so that it also works on a loaded class, and
 * it loads no class of the application.
 */
final class Weaving {
  private final byte[] classFile;
  private final TypePool types;
  private final TypeDescription type;

  Weaving(String className, byte[] classFile, @Nullable ClassLoader loader) {
    this.classFile = classFile;
    ClassFileLocator classFiles =
        new ClassFileLocator.Compound(
            ClassFileLocator.Simple.of(className, classFile),
            ClassFileLocator.ForClassLoader.of(loader));
    types = TypePool.Default.WithLazyResolution.of(classFiles);
    type = types.describe(className).resolve();
  }

  /**
   * Returns the class with the guards in it. The first guard is the outermost. It drives the advice
   * itself, since loading Byte Buddy's type builder would slow the JVM's start.
   */
  byte[] with(List<Guard> guards) {
    List<AsmVisitorWrapper> advice = new ArrayList<>();
    for (Guard guard : guards) {
      List<MethodDescription> methods = methodsOf(guard.rule());
      advice.add(GuardAdvice.of(guard).on(methods::contains));
    }
    AsmVisitorWrapper all = new AsmVisitorWrapper.Compound(advice);
    ClassReader reader = OpenedClassReader.of(classFile, true);
    ClassWriter writer = new ClassWriter(reader, 0);
    int readerFlags = all.mergeReader(0);
    reader.accept(
        all.wrap(
            type,
            writer,
            contextOf(ClassFileVersion.ofClassFile(classFile)),
            types,
            type.getDeclaredFields(),
            type.getDeclaredMethods(),
            0,
            readerFlags),
        readerFlags);
    return writer.toByteArray();
  }

  /** One that refuses to add members, and writes stack map frames if the class can have them. */
  private Implementation.Context contextOf(ClassFileVersion version) {
    return Implementation.Context.Disabled.Factory.INSTANCE.make(
        type,
        new AuxiliaryType.NamingStrategy.Suffixing("unused"),
        TypeInitializer.None.INSTANCE,
        version,
        version,
        version.isAtLeast(ClassFileVersion.JAVA_V6)
            ? Implementation.Context.FrameGeneration.GENERATE
            : Implementation.Context.FrameGeneration.DISABLED);
  }

  /** Returns the methods that a rule means, which are at least one and can all be guarded. */
  List<MethodDescription> methodsOf(Rule rule) {
    MethodPattern pattern = rule.methods();
    List<MethodDescription> methods =
        declared().filter(method -> pattern.matches(method.getName(), typesOf(method))).toList();
    try {
      if (methods.isEmpty()) {
        throw new Refusal("the class declares no such method. " + hint(pattern));
      }
      for (MethodDescription method : methods) {
        if (method.isAbstract() || method.isNative()) {
          throw new Refusal(
              signatureOf(method)
                  + (method.isNative()
                      ? " is native. Name a method that calls it."
                      : " is abstract. Name a class that implements it."));
        }
        if (rule.onOwnerDeath().action() == OwnerDeath.Action.CALL) {
          Repair.requireCallable(rule.onOwnerDeath(), method, types);
        }
      }
      return methods;
    } catch (Refusal refusal) {
      throw refusal.at("cannot guard " + pattern);
    }
  }

  private Stream<MethodDescription> declared() {
    return type.getDeclaredMethods().stream()
        .filter(method -> method.isMethod() && !method.isBridge())
        .map(MethodDescription.class::cast);
  }

  private String hint(MethodPattern pattern) {
    List<String> overloads =
        declared()
            .filter(method -> method.getName().equalsIgnoreCase(pattern.name()))
            .map(Weaving::signatureOf)
            .toList();
    return overloads.isEmpty()
        ? "Check the name. For an inherited method, name the class that declares it."
        : "It has " + String.join(" and ", overloads) + ".";
  }

  private static String signatureOf(MethodDescription method) {
    return method.getName() + "(" + String.join(",", typesOf(method)) + ")";
  }

  /** From the descriptor, since a parameter's class may be absent. */
  private static List<String> typesOf(MethodDescription method) {
    return Annotated.parameterTypes(method.getDescriptor());
  }
}

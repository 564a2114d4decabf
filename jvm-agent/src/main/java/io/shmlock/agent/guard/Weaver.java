package io.shmlock.agent.guard;

import io.shmlock.agent.options.MethodPattern;
import io.shmlock.agent.options.OwnerDeath.Action;
import io.shmlock.agent.options.Refusal;
import io.shmlock.agent.options.Rule;
import io.shmlock.agent.report.Log;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.bytebuddy.utility.OpenedClassReader;
import org.jspecify.annotations.Nullable;

/**
 * Looks at each class as it loads. One that should be guarded leaves here guarded or unusable. If
 * this throws or is not called, the JVM takes the class as it is, which then has no sighting.
 */
final class Weaver implements ClassFileTransformer {
  private static final ClassLoader OWN_LOADER = Weaver.class.getClassLoader();

  private final Function<Rule, Guard> guardOfAnnotation;
  private final Set<String> wovenClasses = ConcurrentHashMap.newKeySet();
  private final Sightings sightings;
  private final Runnable onCallingLoader;

  /** By the dotted name of their class. Replaced as a whole. */
  private volatile Map<String, List<Guard>> named = Map.of();

  /** Runs {@code onCallingLoader} when it may ask a loader for the class of a repair. */
  Weaver(Function<Rule, Guard> guardOfAnnotation, Sightings sightings, Runnable onCallingLoader) {
    this.guardOfAnnotation = guardOfAnnotation;
    this.sightings = sightings;
    this.onCallingLoader = onCallingLoader;
  }

  List<Guard> guardsOf(String className) {
    return named.getOrDefault(MethodPattern.dotted(className), List.of());
  }

  void use(List<Guard> guards) {
    named = guards.stream().collect(Collectors.groupingBy(guard -> classOf(guard.rule())));
  }

  boolean hasWoven(Rule rule) {
    return wovenClasses.contains(classOf(rule));
  }

  static String classOf(Rule rule) {
    return MethodPattern.dotted(rule.methods().className());
  }

  /** Tells whether a class is one that the agent itself runs on, and so never changes. */
  static boolean isOffLimits(Module module) {
    ClassLoader loader = module.getClassLoader();
    return loader == OWN_LOADER
        || (module.isNamed() && (loader == null || loader == OWN_LOADER.getParent()));
  }

  @Override
  public byte @Nullable [] transform(
      Module module,
      @Nullable ClassLoader loader,
      @Nullable String internalName,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    if (isOffLimits(module)) {
      return null;
    }
    String name = internalName != null ? internalName : nameIn(classFile);
    List<Guard> guards = guardsOf(name);
    boolean wanted = !guards.isEmpty() || Annotated.mayBeIn(classFile);
    String className = name.replace('/', '.');
    byte[] result = null;
    if (wanted) {
      try {
        result = weave(className, classFile, loader, guards);
      } catch (Refusal refusal) {
        Log.say("error: " + refusal.getMessage());
        result =
            redefined == null
                ? Rejection.of(classFile, "shmlock: " + refusal.getMessage())
                : Rejection.noClass();
      }
      wovenClasses.add(MethodPattern.dotted(name));
    }
    sightings.note(module, className, guards, wanted);
    return result;
  }

  /** Returns the class with these guards and those of its annotations, or null if it has none. */
  byte @Nullable [] weave(
      String className, byte[] classFile, @Nullable ClassLoader loader, List<Guard> guards) {
    try {
      List<Guard> all = new ArrayList<>(guards);
      if (Annotated.mayBeIn(classFile)) {
        Annotated.rulesIn(className, classFile).stream().map(guardOfAnnotation).forEach(all::add);
      }
      if (all.stream().anyMatch(guard -> guard.rule().onOwnerDeath().action() == Action.CALL)) {
        onCallingLoader.run();
      }
      return all.isEmpty() ? null : new Weaving(classFile, loader).with(all);
    } catch (Refusal refusal) {
      throw refusal;
    } catch (RuntimeException | Error failure) {
      throw new Refusal("cannot weave " + className + ": " + failure, failure);
    }
  }

  /** A loader need not say which class it defines. */
  private static String nameIn(byte[] classFile) {
    return OpenedClassReader.of(classFile, true).getClassName();
  }
}

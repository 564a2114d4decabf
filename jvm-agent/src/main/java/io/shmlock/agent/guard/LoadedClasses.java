package io.shmlock.agent.guard;

import io.shmlock.agent.guard.Sightings.Sighting;
import io.shmlock.agent.report.Log;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Finds the loaded classes that the weaver has to see again. One thread calls at a time. */
final class LoadedClasses {
  private final Instrumentation instrumentation;
  private final Weaver weaver;
  private final Sightings sightings;

  LoadedClasses(Instrumentation instrumentation, Weaver weaver, Sightings sightings) {
    this.instrumentation = instrumentation;
    this.weaver = weaver;
    this.sightings = sightings;
  }

  /** Those with a wanted name, and until the weaver is in place, those with annotations. */
  List<Class<?>> namedOrAnnotated(Predicate<String> wanted, boolean weaving) {
    return changeable(loaded -> wanted.test(loaded.getName()) || (!weaving && isAnnotated(loaded)));
  }

  /** Gives each class the guards that are in force, and returns those that it has changed. */
  List<Class<?>> update(boolean weaving) {
    List<Class<?>> changed = new ArrayList<>();
    for (Class<?> loaded : changeable(candidate -> isOutdated(candidate, weaving))) {
      if (retransform(loaded, weaving)) {
        changed.add(loaded);
      }
    }
    return changed;
  }

  private List<Class<?>> changeable(Predicate<Class<?>> wanted) {
    List<Class<?>> classes = new ArrayList<>();
    for (Class<?> loaded : instrumentation.getAllLoadedClasses()) {
      if (isChangeable(loaded) && wanted.test(loaded)) {
        classes.add(loaded);
      }
    }
    return classes;
  }

  /** Tells whether a class's guards are not the ones in force. */
  private boolean isOutdated(Class<?> loaded, boolean weaving) {
    Sighting last = sightings.of(loaded);
    if (!weaving) {
      return last != null && last.woven();
    }
    List<Guard> guards = weaver.guardsOf(loaded.getName());
    return last != null ? !last.named().equals(guards) : !guards.isEmpty() || isAnnotated(loaded);
  }

  /** Tries once, and tells whether it worked. */
  private boolean retransform(Class<?> loaded, boolean weaving) {
    String name = loaded.getName();
    boolean updated = false;
    try {
      instrumentation.retransformClasses(loaded);
      updated = true;
    } catch (UnmodifiableClassException | LinkageError | RuntimeException | InternalError e) {
      Log.say("error: cannot change " + name + " (" + e + "). It may run unguarded.");
    }
    if (!updated || !weaving) { // Else the weaver has noted it, unless it failed.
      sightings.note(loaded.getModule(), name, weaver.guardsOf(name), weaving);
    }
    return updated;
  }

  private boolean isChangeable(Class<?> loaded) {
    return !Weaver.isOffLimits(loaded.getModule()) && instrumentation.isModifiableClass(loaded);
  }

  /** Notes a no, so that later looks do not read the class file again. */
  private boolean isAnnotated(Class<?> loaded) {
    boolean found =
        ClassFiles.read(loaded.getName(), loaded.getClassLoader())
            .map(Annotated::mayBeIn)
            .orElseGet(() -> Annotated.isVisibleOn(loaded));
    if (!found && sightings.of(loaded) == null) {
      sightings.note(loaded.getModule(), loaded.getName(), List.of(), false);
    }
    return found;
  }
}

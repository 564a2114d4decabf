package io.shmlock.agent.guard;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What was last done to each class. A class that is loading has no {@code Class} yet, so it goes by
 * its name and its module, which stands for its loader and does not keep that alive.
 */
final class Sightings {
  /**
   * The treatment of one class.
   *
   * @param named the guards of the rules that named it at the time
   * @param woven whether the weaver changed it, for those or for annotations
   */
  record Sighting(List<Guard> named, boolean woven) {}

  private final Map<Module, Map<String, Sighting>> byModule = new WeakHashMap<>();

  synchronized void note(Module module, String className, List<Guard> named, boolean woven) {
    Map<String, Sighting> classes = byModule.get(module);
    if (classes == null) {
      classes = new HashMap<>();
      byModule.put(module, classes);
    }
    classes.put(className, new Sighting(named, woven));
  }

  synchronized @Nullable Sighting of(Class<?> loaded) {
    return byModule.getOrDefault(loaded.getModule(), Map.of()).get(loaded.getName());
  }
}

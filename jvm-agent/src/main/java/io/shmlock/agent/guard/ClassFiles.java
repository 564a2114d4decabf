package io.shmlock.agent.guard;

import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads class files without loading their classes. */
final class ClassFiles {
  private ClassFiles() {}

  /** The binary name of a class on the class path or module path, which may be a nested one. */
  static Optional<String> onClassPath(String className) {
    String name = className;
    while (ClassLoader.getSystemResource(resourceOf(name)) == null) {
      int dot = name.lastIndexOf('.');
      if (dot < 0) {
        return Optional.empty();
      }
      name = name.substring(0, dot) + "$" + name.substring(dot + 1);
    }
    return Optional.of(name);
  }

  /** Empty for a class that was generated, or whose loader does not show its files. */
  static Optional<byte[]> read(String className, @Nullable ClassLoader loader) {
    ClassLoader source = loader != null ? loader : ClassLoader.getPlatformClassLoader();
    try (InputStream in = source.getResourceAsStream(resourceOf(className))) {
      return in == null ? Optional.empty() : Optional.of(in.readAllBytes());
    } catch (IOException | RuntimeException | LinkageError closedLoader) {
      return Optional.empty();
    }
  }

  /** Tells whether a class is in a package of the JDK's core modules. */
  static boolean isOfJdk(String className) {
    String inPackage = className.substring(0, Math.max(0, className.lastIndexOf('.')));
    return ModuleLayer.boot().modules().stream()
        .anyMatch(module -> Weaver.isOffLimits(module) && module.getPackages().contains(inPackage));
  }

  private static String resourceOf(String className) {
    return className.replace('.', '/') + ".class";
  }
}

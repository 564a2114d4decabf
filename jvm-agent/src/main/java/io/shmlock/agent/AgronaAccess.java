package io.shmlock.agent;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Opens jdk.internal.misc to the module of each Agrona that is loaded, and to no other. */
final class AgronaAccess implements ClassFileTransformer {
  private static final String NEEDS_IT = "org.agrona.UnsafeApi";
  private static final String INTERNAL_NAME = NEEDS_IT.replace('.', '/');

  private final Instrumentation instrumentation;

  private AgronaAccess(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  static void grant(Instrumentation instrumentation) {
    AgronaAccess access = new AgronaAccess(instrumentation);
    instrumentation.addTransformer(access);
    for (Class<?> loaded : instrumentation.getAllLoadedClasses()) {
      if (loaded.getName().equals(NEEDS_IT)) {
        access.openTo(loaded.getModule());
      }
    }
  }

  @Override
  public byte @Nullable [] transform(
      Module module,
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    if (INTERNAL_NAME.equals(name)) {
      openTo(module);
    }
    return null;
  }

  private void openTo(Module module) {
    instrumentation.redefineModule(
        Object.class.getModule(),
        Set.of(),
        Map.of(),
        Map.of("jdk.internal.misc", Set.of(module)),
        Set.of(),
        Map.of());
  }
}

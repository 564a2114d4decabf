package io.shmlock.harness;

/** Makes virtual threads by reflection, in code that is compiled for Java 17. */
public final class VirtualThreads {
  private static final int FIRST_RELEASE = 21;

  private VirtualThreads() {}

  /** Whether the running JDK has them. */
  public static boolean exist() {
    return Runtime.version().feature() >= FIRST_RELEASE;
  }

  /** A virtual thread that has yet to be started. */
  public static Thread unstarted(Runnable body) {
    try {
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      Class<?> builders = Class.forName("java.lang.Thread$Builder");
      return (Thread) builders.getMethod("unstarted", Runnable.class).invoke(builder, body);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this JDK has no virtual threads", e);
    }
  }
}

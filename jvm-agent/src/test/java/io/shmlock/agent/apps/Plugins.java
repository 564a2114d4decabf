package io.shmlock.agent.apps;

import io.shmlock.Exclusive;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;

/** Loads each plugin in a loader of its own, at a moment that the test chooses. */
public class Plugins {
  private final Map<String, Class<?>> loaded = new ConcurrentHashMap<>();
  private final Semaphore permits = new Semaphore(0);
  private volatile String loadedAtEachRead;
  private volatile String loadedAtNextRead;

  public void load(String plugin) {
    loaded.put(plugin, new Loader(false).define(plugin));
  }

  /** Stalls in the loading of the superclass until {@link #proceed}. */
  public void loadSlowly(String plugin) {
    loaded.put(plugin, new Loader(true).define(plugin));
  }

  /**
   * Loads it anew whenever the agent asks for a plugin's class file. The agent gets none, so that
   * it cannot find a mistake before it changes classes.
   */
  public void loadDuringAttach(String plugin) {
    loadedAtEachRead = plugin;
  }

  /** Loads it once, inside the agent's next request for a class file. */
  public void loadAtNextRead(String plugin) {
    loadedAtNextRead = plugin;
  }

  public void proceed() {
    permits.release();
  }

  public Object run(String plugin) throws ReflectiveOperationException {
    return loaded.get(plugin).getMethod("run").invoke(null);
  }

  private final class Loader extends ClassLoader {
    private final boolean slow;

    Loader(boolean slow) {
      this.slow = slow;
    }

    Class<?> define(String plugin) {
      String name = Plugins.class.getName() + "$" + plugin;
      try (InputStream in = getSystemResourceAsStream(name.replace('.', '/') + ".class")) {
        byte[] bytes = in.readAllBytes();
        return defineClass(name, bytes, 0, bytes.length);
      } catch (IOException e) {
        throw new IllegalStateException(e);
      }
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (slow && name.equals(Base.class.getName())) {
        System.out.println("stalled");
        permits.acquireUninterruptibly();
      }
      return super.loadClass(name, resolve);
    }

    @Override
    public InputStream getResourceAsStream(String name) {
      String once = loadedAtNextRead;
      loadedAtNextRead = null;
      if (once != null) {
        load(once);
      }
      if (loadedAtEachRead == null) {
        return super.getResourceAsStream(name);
      }
      load(loadedAtEachRead);
      return null;
    }
  }

  public static class Base {
    static void repair() {}
  }

  /** To weave it, the agent reads its superclass. */
  public static class Repaired extends Base {
    @Exclusive(file = "${directory}/x", onOwnerDeath = "repair")
    public static void run() {}
  }

  public static class Named extends Base {
    public static String run() {
      return "ran";
    }
  }

  public static class Marked extends Base {
    @Exclusive(file = "${directory}/x")
    public static String run() {
      return "ran";
    }
  }

  public static class Broken extends Base {
    @Exclusive(file = "${directory}/x", timeout = "soon")
    public static String run() {
      return "ran";
    }
  }
}

package io.shmlock.agent.launch;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Loads the agent, with its own copy of the library, Agrona and JNA, from a folder of the jar where
 * no other loader looks. So neither side ever sees the other's versions. Renaming packages would
 * not do, since JNA's native library knows its classes by name.
 */
final class PrivateLoader extends ClassLoader {
  private static final String FOLDER = "META-INF/shmlock-agent/";

  static {
    registerAsParallelCapable();
  }

  /** Open for good, so that the agent outlives an upgrade that replaces the file. */
  private final ZipFile jar;

  private final URI location;

  private PrivateLoader(URI location) throws IOException {
    super("shmlock-agent", getPlatformClassLoader());
    this.location = location;
    this.jar = new ZipFile(new File(location));
  }

  static PrivateLoader ofThisJar() throws IOException {
    URL url = PrivateLoader.class.getProtectionDomain().getCodeSource().getLocation();
    try {
      return new PrivateLoader(url.toURI());
    } catch (URISyntaxException e) {
      throw new IOException("cannot find the agent's jar at " + url, e);
    }
  }

  /** The work is done by a class of this loader, so that java.lang stays shut to the class path. */
  void defineInJavaLang(String simpleName) throws ReflectiveOperationException {
    loadClass("io.shmlock.agent.JavaLang")
        .getMethod("define", byte[].class)
        .invoke(null, (Object) bytesOf("java.lang." + simpleName));
  }

  /** Its own come first, since the parent would hand out those of the application's modules. */
  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (name.startsWith("java.") || entryOf(name) == null) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : findClass(name);
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = bytesOf(name);
    return defineClass(name, bytes, 0, bytes.length, PrivateLoader.class.getProtectionDomain());
  }

  @Override
  public @Nullable URL getResource(String name) {
    if (jar.getEntry(FOLDER + name) == null) {
      return super.getResource(name);
    }
    try {
      return URI.create("jar:" + location + "!/" + FOLDER + name).toURL();
    } catch (MalformedURLException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public @Nullable InputStream getResourceAsStream(String name) {
    ZipEntry entry = jar.getEntry(FOLDER + name);
    try {
      return entry == null ? super.getResourceAsStream(name) : jar.getInputStream(entry);
    } catch (IOException unreadable) {
      return null;
    }
  }

  private @Nullable ZipEntry entryOf(String className) {
    return jar.getEntry(FOLDER + className.replace('.', '/') + ".class");
  }

  private byte[] bytesOf(String className) throws ClassNotFoundException {
    ZipEntry entry = entryOf(className);
    if (entry == null) {
      throw new ClassNotFoundException(className);
    }
    try (InputStream in = jar.getInputStream(entry)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new ClassNotFoundException(className, e);
    }
  }
}

package io.shmlock.hosts;

import com.sun.jna.Native;
import io.shmlock.SharedLock;
import io.shmlock.layout.Layout;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import org.agrona.concurrent.IdleStrategy;

/** A copy of the library in a class loader of its own, as a web application has. */
final class Deployment extends URLClassLoader {
  private volatile Consumer<String> beforeLoad = name -> {};

  Deployment() throws IOException {
    super(jars(), ClassLoader.getPlatformClassLoader());
  }

  /** From now on this is told the name of each class that the loader is asked for. */
  void beforeEachLoad(Consumer<String> action) {
    beforeLoad = action;
  }

  /** The lock is also {@link AutoCloseable}. */
  Lock open(Path file) throws ReflectiveOperationException {
    return (Lock)
        loadClass(SharedLock.class.getName()).getMethod("open", Path.class).invoke(null, file);
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    beforeLoad.accept(name);
    return super.loadClass(name, resolve);
  }

  private static URL[] jars() throws IOException {
    List<URL> jars = new ArrayList<>();
    for (Class<?> type :
        List.of(SharedLock.class, Layout.class, Native.class, IdleStrategy.class)) {
      jars.add(Library.origin(type).toUri().toURL());
    }
    return jars.toArray(URL[]::new);
  }
}

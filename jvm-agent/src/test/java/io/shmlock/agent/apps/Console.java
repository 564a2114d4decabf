package io.shmlock.agent.apps;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Makes an object of the class that is named, and calls its public methods as lines come in. The
 * answer to {@code write a b} is {@code write: RESULT}, and {@code & write a b} runs in a new
 * thread. A second argument is the class path of a loader that delegates nothing but {@code
 * java.*}.
 */
public final class Console {
  private Console() {}

  public static void main(String[] args) throws Exception {
    ClassLoader loader = args.length > 1 ? aloof(args[1]) : Console.class.getClassLoader();
    Object target = loader.loadClass(args[0]).getConstructor().newInstance();
    System.out.println("ready");
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .forEach(
            line -> {
              if (line.startsWith("& ")) {
                new Thread(() -> call(target, line.substring(2)), "background").start();
              } else {
                call(target, line);
              }
            });
  }

  private static void call(Object target, String line) {
    String[] words = line.split(" ", -1);
    Class<?>[] types = new Class<?>[words.length - 1];
    Arrays.fill(types, String.class);
    Object result;
    try {
      Method method = target.getClass().getMethod(words[0], types);
      result = method.invoke(target, (Object[]) Arrays.copyOfRange(words, 1, words.length));
    } catch (InvocationTargetException thrown) {
      result = thrown.getCause();
    } catch (ReflectiveOperationException | LinkageError e) {
      result = e;
    }
    System.out.println(words[0] + ": " + result);
  }

  private static ClassLoader aloof(String classPath) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath.split(":", -1)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), null) {
      @Override
      protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.matches("(java|javax|jdk|sun)\\..*")) {
          return getPlatformClassLoader().loadClass(name);
        }
        synchronized (getClassLoadingLock(name)) {
          Class<?> loaded = findLoadedClass(name);
          return loaded != null ? loaded : findClass(name);
        }
      }
    };
  }
}

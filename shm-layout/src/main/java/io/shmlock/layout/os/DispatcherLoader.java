package io.shmlock.layout.os;

import io.shmlock.layout.Subclass;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;

/**
 * Defines the one subclass of {@link Dispatcher}. JNI finds a function by the name of its class, so
 * that must be JNA's. It is therefore written here, in a loader where it meets nobody's JNA:
 *
 * <pre>
 *   public class com.sun.jna.Native extends Dispatcher {
 *     public void load(String path) { System.load(path); }
 *     public native ...   // each other abstract method
 *   }
 * </pre>
 */
final class DispatcherLoader extends ClassLoader {
  private DispatcherLoader() {
    super("shmlock-jna", Dispatcher.class.getClassLoader());
  }

  /** Returns a dispatcher that has yet to load its library. */
  static Dispatcher newDispatcher() throws ReflectiveOperationException {
    DispatcherLoader loader = new DispatcherLoader();
    Dispatcher.class
        .getModule()
        .addExports(Dispatcher.class.getPackageName(), loader.getUnnamedModule());
    byte[] bytes = classFile();
    return loader
        .defineClass(null, bytes, 0, bytes.length, Dispatcher.class.getProtectionDomain())
        .asSubclass(Dispatcher.class)
        .getConstructor()
        .newInstance();
  }

  private static byte[] classFile() {
    Subclass file = new Subclass("com.sun.jna.Native", Dispatcher.class);
    for (Method method : Dispatcher.class.getDeclaredMethods()) {
      if (method.getName().equals("load")) {
        file.op(Subclass.ALOAD_1)
            .op(Subclass.INVOKESTATIC, "java.lang.System", "load", descriptor(method))
            .op(Subclass.RETURN)
            .endMethod("load", descriptor(method));
      } else if (Modifier.isAbstract(method.getModifiers())) {
        file.nativeMethod(method.getName(), descriptor(method));
      }
    }
    return file.toBytes();
  }

  private static String descriptor(Method method) {
    StringBuilder descriptor = new StringBuilder("(");
    for (Class<?> parameter : method.getParameterTypes()) {
      descriptor.append(parameter.descriptorString());
    }
    return descriptor.append(')').append(method.getReturnType().descriptorString()).toString();
  }
}

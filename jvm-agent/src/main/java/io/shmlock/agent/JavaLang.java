package io.shmlock.agent;

import java.lang.invoke.MethodHandles;

/** Adds a class to the one package that every class loader and module can reach. */
public final class JavaLang {
  private JavaLang() {}

  /** Defines the class, once the launcher has opened the package to this module. */
  public static void define(byte[] classFile) throws IllegalAccessException {
    MethodHandles.privateLookupIn(Object.class, MethodHandles.lookup()).defineClass(classFile);
  }
}

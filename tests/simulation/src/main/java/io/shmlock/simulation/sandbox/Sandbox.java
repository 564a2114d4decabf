package io.shmlock.simulation.sandbox;

import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;

/**
 * A private copy of the lock and the simulator, rewritten so that a simulated thread is a stack in
 * an array. A switch then costs about as much as a few calls, where one between real threads costs
 * microseconds. One thread uses a sandbox at a time.
 */
public final class Sandbox extends ClassLoader {
  private final Program program;

  private Sandbox(Program program) {
    super("sandbox", Sandbox.class.getClassLoader());
    this.program = program;
  }

  /**
   * Instantiates a class in a new sandbox.
   *
   * @param face an interface that the sandbox shares with its creator
   * @param replaced class files to use in place of those on the class path, by internal name
   */
  public static <T> T start(Class<T> face, Class<? extends T> entry, Map<String, byte[]> replaced) {
    Sandbox sandbox = new Sandbox(new Program(Type.getInternalName(entry), replaced));
    try {
      return face.cast(sandbox.loadClass(entry.getName()).getConstructor().newInstance());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot start " + entry.getName() + " in a sandbox", e);
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    ClassNode type = program.find(name.replace('.', '/'));
    if (type == null) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    if (loaded != null) {
      return loaded;
    }
    byte[] bytes = weave(type);
    return defineClass(name, bytes, 0, bytes.length);
  }

  private byte[] weave(ClassNode type) {
    Constructors.rewrite(type, program);
    ClassNode framed = new ClassNode();
    new ClassReader(write(type)).accept(framed, ClassReader.EXPAND_FRAMES);
    Continuations.rewrite(framed, program);
    return write(framed);
  }

  private static byte[] write(ClassNode type) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
    type.accept(writer);
    return writer.toByteArray();
  }
}

package io.shmlock.agent.guard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;
import net.bytebuddy.utility.OpenedClassReader;
import org.jspecify.annotations.Nullable;

/** The methods that a class file declares, without constructors and the compiler's bridges. */
record Outline(String className, Optional<String> superclass, List<Outline.Method> methods) {
  /** A method, with the number of slots that its local variables take. */
  record Method(int access, String name, String descriptor, int slots) {
    boolean is(int modifier) {
      return (access & modifier) != 0;
    }

    List<String> parameterTypes() {
      return Arrays.stream(Type.getArgumentTypes(descriptor)).map(Type::getClassName).toList();
    }

    @Override
    public String toString() {
      return name + "(" + String.join(",", parameterTypes()) + ")";
    }
  }

  static Outline of(byte[] classFile) {
    ClassReader reader = OpenedClassReader.of(classFile, true);
    List<Method> methods = new ArrayList<>();
    reader.accept(
        new ClassVisitor(OpenedClassReader.ASM_API) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            if ((access & Opcodes.ACC_BRIDGE) != 0 || name.startsWith("<")) {
              return null;
            }
            return new MethodVisitor(api) {
              private int slots;

              @Override
              public void visitMaxs(int maxStack, int maxLocals) {
                slots = maxLocals;
              }

              @Override
              public void visitEnd() {
                methods.add(new Method(access, name, descriptor, slots));
              }
            };
          }
        },
        ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    return new Outline(
        reader.getClassName().replace('/', '.'),
        Optional.ofNullable(reader.getSuperName()).map(name -> name.replace('/', '.')),
        methods);
  }

  Optional<Method> withoutParameters(String name) {
    return methods.stream()
        .filter(method -> method.name().equals(name) && method.parameterTypes().isEmpty())
        .findFirst();
  }

  static Optional<Outline> find(String className, @Nullable ClassLoader loader) {
    return ClassFiles.read(className, loader).map(Outline::of);
  }
}

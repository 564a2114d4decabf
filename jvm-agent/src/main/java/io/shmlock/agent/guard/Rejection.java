package io.shmlock.agent.guard;

import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.utility.OpenedClassReader;
import org.jspecify.annotations.Nullable;

/**
 * Makes a class unusable. The JVM ignores what a transformer throws and loads the class as it was,
 * so this is the only way to keep it from running unguarded.
 */
final class Rejection extends ClassVisitor {
  private static final String INITIALISER = "<clinit>";
  private static final String ERROR = "java/lang/LinkageError";
  private static final int STACK = 3;

  private final String reason;

  private Rejection(ClassWriter writer, String reason) {
    super(OpenedClassReader.ASM_API, writer);
    this.reason = reason;
  }

  /** Returns a class whose initialiser throws the reason, or else bytes that are no class. */
  static byte[] of(byte[] classFile, String reason) {
    try {
      ClassReader reader = OpenedClassReader.of(classFile, true);
      ClassWriter writer = new ClassWriter(reader, 0);
      reader.accept(new Rejection(writer, reason), 0);
      return writer.toByteArray();
    } catch (RuntimeException unreadable) {
      return noClass();
    }
  }

  /** Bytes that the JVM refuses to load. It would take an empty array for "no change". */
  static byte[] noClass() {
    return new byte[Long.BYTES];
  }

  @Override
  public @Nullable MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      String @Nullable [] exceptions) {
    return name.equals(INITIALISER)
        ? null
        : super.visitMethod(access, name, descriptor, signature, exceptions);
  }

  @Override
  public void visitEnd() {
    MethodVisitor code = super.visitMethod(Opcodes.ACC_STATIC, INITIALISER, "()V", null, null);
    code.visitCode();
    code.visitTypeInsn(Opcodes.NEW, ERROR);
    code.visitInsn(Opcodes.DUP);
    code.visitLdcInsn(reason);
    code.visitMethodInsn(Opcodes.INVOKESPECIAL, ERROR, "<init>", "(Ljava/lang/String;)V", false);
    code.visitInsn(Opcodes.ATHROW);
    code.visitMaxs(STACK, 0);
    code.visitEnd();
    super.visitEnd();
  }
}

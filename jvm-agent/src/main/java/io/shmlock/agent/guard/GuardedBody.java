package io.shmlock.agent.guard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;
import net.bytebuddy.utility.OpenedClassReader;

/**
 * Wraps a method's code, which must come with expanded stack map frames.
 *
 * <pre>
 *   ShmlockGuard entered = ShmlockGuard.numbered(N).enter(Owner.class, this or null);
 *   try {
 *     the code, with ShmlockGuard.leave(entered) before each return
 *   } catch (anything) {
 *     ShmlockGuard.leave(entered);
 *     throw it;
 *   }
 * </pre>
 *
 * <p>Byte Buddy's Advice would do the same, but loading it doubles the agent's start-up time.
 */
final class GuardedBody extends MethodVisitor {
  private static final String GUARD = Type.getInternalName(ShmlockGuard.class);
  private static final int STACK_TO_ENTER = 3;

  /** Where a guarded method is declared, and how. */
  record Site(String className, int classVersion, boolean isStatic) {}

  private final int number;
  private final Site site;
  private final int freeSlot;
  private final Label start = new Label();

  /** Takes a slot above all of the method's local variables. */
  GuardedBody(MethodVisitor next, int number, Site site, int freeSlot) {
    super(OpenedClassReader.ASM_API, next);
    this.number = number;
    this.site = site;
    this.freeSlot = freeSlot;
  }

  @Override
  public void visitCode() {
    super.visitCode();
    pushGuard();
    pushClass();
    if (site.isStatic()) {
      super.visitInsn(Opcodes.ACONST_NULL);
    } else {
      super.visitVarInsn(Opcodes.ALOAD, 0);
    }
    super.visitMethodInsn(
        Opcodes.INVOKEVIRTUAL,
        GUARD,
        "enter",
        "(Ljava/lang/Class;Ljava/lang/Object;)L" + GUARD + ";",
        false);
    super.visitVarInsn(Opcodes.ASTORE, freeSlot);
    super.visitLabel(start);
  }

  @Override
  public void visitFrame(
      int type, int localCount, Object[] locals, int stackCount, Object[] stack) {
    List<Object> all = new ArrayList<>(Arrays.asList(locals).subList(0, localCount));
    int slots = 0;
    for (Object local : all) {
      slots += Opcodes.LONG.equals(local) || Opcodes.DOUBLE.equals(local) ? 2 : 1;
    }
    all.addAll(Collections.nCopies(freeSlot - slots, Opcodes.TOP));
    all.add(GUARD);
    super.visitFrame(type, all.size(), all.toArray(), stackCount, stack);
  }

  @Override
  public void visitInsn(int opcode) {
    if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      exit();
    }
    super.visitInsn(opcode);
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    Label handler = new Label();
    super.visitLabel(handler);
    // Declared last, so that the method's own handlers come first.
    super.visitTryCatchBlock(start, handler, handler, null);
    if (site.classVersion() >= Opcodes.V1_6) {
      visitFrame(Opcodes.F_NEW, 0, new Object[0], 1, new Object[] {"java/lang/Throwable"});
    }
    exit();
    super.visitInsn(Opcodes.ATHROW);
    super.visitMaxs(Math.max(maxStack + 2, STACK_TO_ENTER), freeSlot + 1);
  }

  private void exit() {
    super.visitVarInsn(Opcodes.ALOAD, freeSlot);
    // If leave throws, the handler must not give up a second hold.
    super.visitInsn(Opcodes.ACONST_NULL);
    super.visitVarInsn(Opcodes.ASTORE, freeSlot);
    super.visitMethodInsn(Opcodes.INVOKESTATIC, GUARD, "leave", "(L" + GUARD + ";)V", false);
  }

  private void pushGuard() {
    super.visitLdcInsn(number);
    super.visitMethodInsn(Opcodes.INVOKESTATIC, GUARD, "numbered", "(I)L" + GUARD + ";", false);
  }

  private void pushClass() {
    if (site.classVersion() >= Opcodes.V1_5) {
      super.visitLdcInsn(Type.getObjectType(site.className().replace('.', '/')));
    } else {
      super.visitLdcInsn(site.className());
      super.visitMethodInsn(
          Opcodes.INVOKESTATIC,
          "java/lang/Class",
          "forName",
          "(Ljava/lang/String;)Ljava/lang/Class;",
          false);
    }
  }
}

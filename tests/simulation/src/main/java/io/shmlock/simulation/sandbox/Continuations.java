package io.shmlock.simulation.sandbox;

import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.DCONST_0;
import static org.objectweb.asm.Opcodes.FCONST_0;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.IFNE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.NOP;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Makes a method able to leave in mid-call and come back. No finally block runs on the way.
 *
 * <pre>
 *         if (rewinding) { pop the number n of a call, then its variables; goto call n }
 *         ...
 *         move the operand stack into variables
 *   n:    load it again, and make the call
 *         if (unwinding) { push the variables, then n; return }
 * </pre>
 */
final class Continuations {
  private static final Type OBJECT = Type.getObjectType(Constructors.OBJECT);
  private static final Map<Object, Type> PRIMITIVES =
      Map.of(
          Opcodes.INTEGER, Type.INT_TYPE,
          Opcodes.LONG, Type.LONG_TYPE,
          Opcodes.FLOAT, Type.FLOAT_TYPE,
          Opcodes.DOUBLE, Type.DOUBLE_TYPE);

  /** A variable, with its type as a stack map frame has it. */
  private record Variable(int slot, Object frameType) {
    Type type() {
      return PRIMITIVES.getOrDefault(frameType, OBJECT);
    }

    VarInsnNode load() {
      return new VarInsnNode(type().getOpcode(ILOAD), slot);
    }

    VarInsnNode store() {
      return new VarInsnNode(type().getOpcode(ISTORE), slot);
    }
  }

  private record Call(MethodInsnNode instruction, List<Variable> locals, List<Variable> operands) {}

  private Continuations() {}

  static void rewrite(ClassNode type, Program program) {
    for (MethodNode method : type.methods) {
      if (program.suspends(type.name, method) && !type.name.equals(Program.FIBER)) {
        // Numbers differ between methods, so that a frame that was skipped is noticed.
        int firstNumber = (type.name + method.name + method.desc).hashCode() >>> 1;
        rewrite(method, findCalls(type, method, program), firstNumber);
      }
    }
  }

  private static List<Call> findCalls(ClassNode type, MethodNode method, Program program) {
    List<Call> calls = new ArrayList<>();
    AnalyzerAdapter frame =
        new AnalyzerAdapter(type.name, method.access, method.name, method.desc, null);
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof MethodInsnNode call && program.suspends(call)) {
        calls.add(
            new Call(call, variables(frame.locals, 0), variables(frame.stack, method.maxLocals)));
      }
      instruction.accept(frame);
    }
    return calls;
  }

  private static List<Variable> variables(List<Object> frameTypes, int firstSlot) {
    List<Variable> variables = new ArrayList<>();
    for (int i = 0; i < frameTypes.size(); i++) {
      if (!Opcodes.TOP.equals(frameTypes.get(i))) {
        variables.add(new Variable(firstSlot + i, frameTypes.get(i)));
      }
    }
    return variables;
  }

  private static void rewrite(MethodNode method, List<Call> calls, int firstNumber) {
    InsnList code = method.instructions;
    LabelNode[] restores = new LabelNode[calls.size()];
    for (int i = 0; i < restores.length; i++) {
      restores[i] = rewriteCall(method, calls.get(i), firstNumber + i);
    }
    LabelNode rewind = new LabelNode();
    LabelNode lost = new LabelNode();
    code.insert(jumpIf("rewinding", rewind));
    code.add(rewind);
    code.add(pop(Type.INT_TYPE));
    code.add(new TableSwitchInsnNode(firstNumber, firstNumber + calls.size() - 1, lost, restores));
    code.add(lost);
    code.add(new MethodInsnNode(INVOKESTATIC, Program.FIBER, "lostFrame", "()Ljava/lang/Error;"));
    code.add(new InsnNode(ATHROW));
  }

  /** Returns the label of the code that resumes the call. */
  private static LabelNode rewriteCall(MethodNode method, Call call, int number) {
    LabelNode again = new LabelNode();
    InsnList spill = new InsnList();
    spill.add(again);
    for (Variable operand : call.operands()) {
      spill.insert(operand.store());
      spill.add(operand.load());
    }
    List<Variable> live = new ArrayList<>(call.locals());
    live.addAll(call.operands());
    LabelNode save = new LabelNode();
    LabelNode restore = new LabelNode();
    InsnList code = method.instructions;
    code.insertBefore(call.instruction(), spill);
    code.insert(call.instruction(), jumpIf("unwinding", save));
    code.add(save);
    code.add(saveAndReturn(live, number, Type.getReturnType(method.desc)));
    code.add(restore);
    code.add(restore(live));
    code.add(new JumpInsnNode(GOTO, again));
    return restore;
  }

  private static InsnList saveAndReturn(List<Variable> live, int number, Type result) {
    InsnList code = new InsnList();
    for (Variable variable : live) {
      if (!Opcodes.NULL.equals(variable.frameType())) {
        code.add(variable.load());
        code.add(push(variable.type()));
      }
    }
    code.add(new LdcInsnNode(number));
    code.add(push(Type.INT_TYPE));
    code.add(new InsnNode(zeroOf(result)));
    code.add(new InsnNode(result.getOpcode(IRETURN)));
    return code;
  }

  private static InsnList restore(List<Variable> live) {
    InsnList code = new InsnList();
    for (int i = live.size() - 1; i >= 0; i--) {
      Variable variable = live.get(i);
      boolean isNull = Opcodes.NULL.equals(variable.frameType());
      code.add(isNull ? new InsnNode(ACONST_NULL) : pop(variable.type()));
      if (variable.frameType() instanceof String className) {
        code.add(new TypeInsnNode(CHECKCAST, className));
      }
      code.add(variable.store());
    }
    return code;
  }

  private static int zeroOf(Type type) {
    return switch (type.getSort()) {
      case Type.VOID -> NOP;
      case Type.LONG -> LCONST_0;
      case Type.FLOAT -> FCONST_0;
      case Type.DOUBLE -> DCONST_0;
      case Type.OBJECT, Type.ARRAY -> ACONST_NULL;
      default -> ICONST_0;
    };
  }

  private static InsnList jumpIf(String flag, LabelNode target) {
    InsnList code = new InsnList();
    code.add(new FieldInsnNode(GETSTATIC, Program.FIBER, flag, "Z"));
    code.add(new JumpInsnNode(IFNE, target));
    return code;
  }

  private static MethodInsnNode push(Type type) {
    return new MethodInsnNode(
        INVOKESTATIC, Program.FIBER, "push", Type.getMethodDescriptor(Type.VOID_TYPE, type));
  }

  private static MethodInsnNode pop(Type type) {
    String name =
        switch (type.getSort()) {
          case Type.INT -> "popInt";
          case Type.LONG -> "popLong";
          case Type.FLOAT -> "popFloat";
          case Type.DOUBLE -> "popDouble";
          default -> "popObject";
        };
    return new MethodInsnNode(INVOKESTATIC, Program.FIBER, name, Type.getMethodDescriptor(type));
  }
}

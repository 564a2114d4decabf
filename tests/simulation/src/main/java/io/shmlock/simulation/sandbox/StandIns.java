package io.shmlock.simulation.sandbox;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.RETURN;

import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Points the production code at the simulated machine wherever it meets the JVM or the system. This
 * is the whole list of what is replaced. A member that a stand-in lacks is a NoSuchMethodError.
 */
final class StandIns {
  static final String MACHINE = "io/shmlock/simulation/machine/";
  static final String JVM = MACHINE + "Jvm";

  private static final String INTERNAL = "io/shmlock/internal/";
  private static final String TUNING = "L" + INTERNAL + "waiting/Tuning;";
  private static final String ON_OBJECT = "(Ljava/lang/Object;)V";

  private static final Map<String, String> CLASSES =
      Map.ofEntries(
          Map.entry("java/lang/Thread", MACHINE + "SimulatedThread"),
          Map.entry("java/util/concurrent/locks/LockSupport", JVM),
          Map.entry("io/shmlock/layout/file/LockFile", MACHINE + "OpenFile"),
          Map.entry("io/shmlock/layout/os/ThisProcess", JVM),
          Map.entry(INTERNAL + "waiting/Threads", JVM),
          Map.entry(INTERNAL + "waiting/FutexRelay", MACHINE + "Relay"),
          Map.entry(INTERNAL + "waiting/Blocker", MACHINE + "ParkBlocker"),
          Map.entry(INTERNAL + "lifetime/OpenLocks", INTERNAL + "lifetime/SimulatedOpenLocks"));

  private StandIns() {}

  /** Tells whether a class of a sandbox belongs to the lock, above the file's format. */
  static boolean applyTo(String name) {
    return !name.startsWith("io/shmlock/layout/") && !name.startsWith("io/shmlock/simulation/");
  }

  static String forClass(String name) {
    return CLASSES.getOrDefault(name, name);
  }

  /** Rewrites a method of a class that declares or inherits these volatile fields. */
  static void rewrite(ClassNode type, MethodNode method, Set<String> volatiles) {
    if ((method.access & ACC_SYNCHRONIZED) != 0) {
      spellOutMonitor(type, method);
    }
    InsnList code = method.instructions;
    boolean initialiser = method.name.startsWith("<");
    for (AbstractInsnNode instruction : code.toArray()) {
      if (instruction.getOpcode() == MONITORENTER) {
        code.set(instruction, jvm("enterMonitor", ON_OBJECT));
      } else if (instruction.getOpcode() == MONITOREXIT) {
        code.set(instruction, jvm("exitMonitor", ON_OBJECT));
      } else if (!initialiser && isVolatileAccess(type, instruction, volatiles)) {
        code.insertBefore(instruction, jvm("accessHeap", "()V"));
      } else if (instruction instanceof MethodInsnNode call) {
        redirect(code, call);
      } else if (instruction instanceof FieldInsnNode field
          && field.getOpcode() == GETSTATIC
          && field.desc.equals(TUNING)) {
        code.insert(field, jvm("tune", "(" + TUNING + ")" + TUNING));
      }
    }
  }

  private static void redirect(InsnList code, MethodInsnNode call) {
    if (call.owner.equals("java/lang/System") && call.desc.equals("()J")) {
      code.set(call, jvm(call.name, call.desc));
    } else if (call.name.equals("forEach")
        && call.desc.equals("(Ljava/util/function/Consumer;)V")) {
      // A frame of the JDK cannot be suspended.
      code.set(call, jvm(call.name, "(Ljava/lang/Iterable;Ljava/util/function/Consumer;)V"));
    }
  }

  private static boolean isVolatileAccess(
      ClassNode type, AbstractInsnNode instruction, Set<String> volatiles) {
    if (instruction instanceof MethodInsnNode call) {
      return call.getOpcode() != INVOKESTATIC
          && (call.owner.equals("java/lang/invoke/VarHandle")
              || call.owner.startsWith("java/util/concurrent/atomic/"));
    }
    return instruction instanceof FieldInsnNode access
        && access.owner.equals(type.name)
        && volatiles.contains(access.name);
  }

  private static void spellOutMonitor(ClassNode type, MethodNode method) {
    method.access &= ~ACC_SYNCHRONIZED;
    InsnList code = method.instructions;
    for (AbstractInsnNode instruction : code.toArray()) {
      if (instruction.getOpcode() >= IRETURN && instruction.getOpcode() <= RETURN) {
        code.insertBefore(instruction, onMonitor(type, method, MONITOREXIT));
      }
    }
    LabelNode start = new LabelNode();
    LabelNode handler = new LabelNode();
    code.insert(start);
    code.insert(onMonitor(type, method, MONITORENTER));
    if (start.getNext().getNext() instanceof LineNumberNode firstLine) {
      LabelNode entry = new LabelNode();
      code.insert(new LineNumberNode(firstLine.line, entry));
      code.insert(entry);
    }
    code.add(handler);
    code.add(onMonitor(type, method, MONITOREXIT));
    code.add(new InsnNode(ATHROW));
    method.tryCatchBlocks.add(new TryCatchBlockNode(start, handler, handler, null));
  }

  private static InsnList onMonitor(ClassNode type, MethodNode method, int opcode) {
    InsnList code = new InsnList();
    boolean isStatic = (method.access & ACC_STATIC) != 0;
    code.add(isStatic ? new LdcInsnNode(Type.getObjectType(type.name)) : new VarInsnNode(ALOAD, 0));
    code.add(new InsnNode(opcode));
    return code;
  }

  private static MethodInsnNode jvm(String name, String descriptor) {
    return new MethodInsnNode(INVOKESTATIC, JVM, name, descriptor);
  }
}

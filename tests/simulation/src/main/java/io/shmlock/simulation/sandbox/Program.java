package io.shmlock.simulation.sandbox;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_VOLATILE;
import static org.objectweb.asm.Opcodes.ASM9;
import static org.objectweb.asm.Opcodes.H_INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.H_INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Handle;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** The classes that an entry point can reach, and which of their methods can suspend. */
final class Program {
  static final String FIBER = StandIns.MACHINE + "Fiber";

  private final Map<String, ClassNode> classes = new HashMap<>();

  /** Methods, as owner.name(descriptor), and signatures that dispatch to one, without the owner. */
  private final Set<String> suspending = new HashSet<>();

  Program(String entry, Map<String, byte[]> replaced) {
    Deque<String> pending = new ArrayDeque<>();
    pending.add(entry);
    while (!pending.isEmpty()) {
      String name = pending.remove();
      if (isPrivateToSandbox(name) && !classes.containsKey(name)) {
        byte[] bytes = replaced.get(name);
        classes.put(name, parse(name, bytes != null ? bytes : read(name), pending));
      }
    }
    suspending.add(FIBER + ".suspend()V");
    int known;
    do {
      known = suspending.size();
      classes.values().stream().filter(Program::maySuspend).forEach(this::propagate);
    } while (suspending.size() > known);
  }

  @Nullable ClassNode find(String name) {
    return classes.get(name);
  }

  boolean suspends(MethodInsnNode call) {
    boolean dispatched = call.getOpcode() == INVOKEVIRTUAL || call.getOpcode() == INVOKEINTERFACE;
    return suspends(call.owner, call.name + call.desc, dispatched, call.itf);
  }

  boolean suspends(String owner, MethodNode method) {
    return suspending.contains(owner + "." + method.name + method.desc);
  }

  /** Notes a method that was made after the analysis. */
  void addSuspending(String owner, String name, String descriptor) {
    suspending.add(owner + "." + name + descriptor);
  }

  private boolean suspends(
      String owner, String signature, boolean dispatched, boolean isInterface) {
    ClassNode type = classes.get(owner);
    if (suspending.contains(owner + "." + signature)) {
      return true;
    }
    for (ClassNode heir = type; dispatched && heir != null; heir = classes.get(heir.superName)) {
      if (suspending.contains(heir.superName + "." + signature)) {
        return true;
      }
    }
    boolean open = isInterface || (type != null && (type.access & ACC_FINAL) == 0);
    return dispatched && open && suspending.contains(signature);
  }

  /** A throw point takes no step, whatever the signatures that it calls may suggest. */
  private static boolean maySuspend(ClassNode type) {
    return !type.name.equals(FIBER) && !type.name.equals(ErrorInjection.THROW_POINTS);
  }

  private void propagate(ClassNode type) {
    for (MethodNode method : type.methods) {
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction instanceof MethodInsnNode call && suspends(call)) {
          mark(type, method);
        } else if (instruction instanceof InvokeDynamicInsnNode lambda && suspendsInside(lambda)) {
          suspending.add(lambda.name + lambda.bsmArgs[0]);
        }
      }
    }
  }

  private void mark(ClassNode type, MethodNode method) {
    boolean constructor = method.name.equals(Constructors.NAME);
    if (method.name.equals("<clinit>") || (constructor && !canSplitConstructorsOf(type))) {
      return;
    }
    addSuspending(type.name, method.name, method.desc);
    if (!constructor && (method.access & ACC_STATIC) == 0) {
      suspending.add(method.name + method.desc);
    }
  }

  private boolean canSplitConstructorsOf(ClassNode type) {
    ClassNode parent = classes.get(type.superName);
    if (parent == null) {
      return type.superName.equals(Constructors.OBJECT);
    }
    boolean isPlain = parent.superName.equals(Constructors.OBJECT);
    return parent.methods.stream()
        .filter(each -> each.name.equals(Constructors.NAME))
        .anyMatch(each -> suspends(parent.name, each) || (isPlain && each.desc.equals("()V")));
  }

  private boolean suspendsInside(InvokeDynamicInsnNode lambda) {
    return lambda.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")
        && lambda.bsmArgs[1] instanceof Handle body
        && suspends(
            body.getOwner(),
            body.getName() + body.getDesc(),
            body.getTag() == H_INVOKEVIRTUAL || body.getTag() == H_INVOKEINTERFACE,
            body.isInterface());
  }

  private static ClassNode parse(String name, byte[] bytes, Deque<String> references) {
    boolean production = StandIns.applyTo(name);
    Remapper remapper =
        new Remapper(ASM9) {
          @Override
          public String map(String referenced) {
            String used = production ? StandIns.forClass(referenced) : referenced;
            references.add(used);
            return used;
          }
        };
    ClassNode type = new ClassNode();
    new ClassReader(bytes).accept(new ClassRemapper(type, remapper), ClassReader.SKIP_FRAMES);
    if (production) {
      references.add(StandIns.JVM);
      type.methods.forEach(method -> ErrorInjection.rewrite(type, method));
      Set<String> volatiles = volatileFields(type);
      type.methods.forEach(method -> StandIns.rewrite(type, method, volatiles));
    }
    return type;
  }

  private static Set<String> volatileFields(ClassNode type) {
    Set<String> names = new HashSet<>();
    if (isPrivateToSandbox(type.superName)) {
      ClassNode parent = new ClassNode();
      new ClassReader(read(type.superName)).accept(parent, ClassReader.SKIP_CODE);
      names.addAll(volatileFields(parent));
    }
    type.fields.stream()
        .filter(field -> (field.access & ACC_VOLATILE) != 0)
        .forEach(field -> names.add(field.name));
    return names;
  }

  /** The commands' package and this one are shared, so that results can leave the sandbox. */
  private static boolean isPrivateToSandbox(String name) {
    String folder = name.substring(0, name.lastIndexOf('/') + 1);
    return folder.startsWith("io/shmlock/")
        && !folder.equals("io/shmlock/simulation/")
        && !folder.equals("io/shmlock/simulation/sandbox/");
  }

  private static byte[] read(String name) {
    try (InputStream in = Program.class.getResourceAsStream("/" + name + ".class")) {
      if (in == null) {
        throw new IllegalStateException(name + " is not on the class path");
      }
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package io.shmlock.layout;

import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Writes the class file of a small subclass that javac could not compile. Its code has no jumps.
 */
public final class Subclass {
  // From chapters 4 and 6 of the JVM's specification.
  public static final int LLOAD_1 = 0x1f;
  public static final int ALOAD_1 = 0x2b;
  public static final int IRETURN = 0xac;
  public static final int ARETURN = 0xb0;
  public static final int RETURN = 0xb1;
  public static final int GETSTATIC = 0xb2;
  public static final int INVOKEVIRTUAL = 0xb6;
  public static final int INVOKESTATIC = 0xb8;
  public static final int INVOKEINTERFACE = 0xb9;
  private static final int ALOAD_0 = 0x2a;
  private static final int INVOKESPECIAL = 0xb7;

  private static final int UTF8 = 1;
  private static final int CLASS = 7;
  private static final int FIELD_REF = 9;
  private static final int METHOD_REF = 10;
  private static final int INTERFACE_METHOD_REF = 11;
  private static final int NAME_AND_TYPE = 12;

  private static final int MAGIC = 0xCAFEBABE;
  private static final int JAVA_8 = 52;
  private static final int CODE_OVERHEAD = 12;

  /** Of the operand stack and of the locals: a reference and a long. */
  private static final int SLOTS = 3;

  private static final int ROOM = 4096;

  private final ByteBuffer pool = ByteBuffer.allocate(ROOM);
  private final ByteBuffer methods = ByteBuffer.allocate(ROOM);
  private final ByteBuffer code = ByteBuffer.allocate(ROOM);
  private final int self;
  private final int parent;
  private int constants;
  private int methodCount;

  /** Starts a public class, with a constructor that takes nothing. No name may hold a surrogate. */
  public Subclass(String name, Class<?> superclass) {
    self = type(name);
    parent = type(superclass.getName());
    op(ALOAD_0).op(INVOKESPECIAL, superclass.getName(), "<init>", "()V").op(RETURN);
    endMethod("<init>", "()V");
  }

  public Subclass op(int opcode) {
    code.put((byte) opcode);
    return this;
  }

  /** Adds an instruction that names a member. An interface's method must take one long. */
  public Subclass op(int opcode, String owner, String name, String descriptor) {
    int tag =
        opcode == GETSTATIC
            ? FIELD_REF
            : opcode == INVOKEINTERFACE ? INTERFACE_METHOD_REF : METHOD_REF;
    int member = constant(tag, type(owner), constant(NAME_AND_TYPE, text(name), text(descriptor)));
    write(op(opcode).code, member);
    return opcode == INVOKEINTERFACE ? op(SLOTS).op(0) : this;
  }

  /** Makes a public method of the instructions since the last. */
  public void endMethod(String name, String descriptor) {
    int length = code.flip().limit();
    write(methods, Modifier.PUBLIC, text(name), text(descriptor), /* attributes */ 1, text("Code"));
    write(methods.putInt(CODE_OVERHEAD + length), SLOTS, SLOTS);
    write(methods.putInt(length).put(code), /* handlers */ 0, /* attributes */ 0);
    code.clear();
    methodCount++;
  }

  public void nativeMethod(String name, String descriptor) {
    int access = Modifier.PUBLIC | Modifier.NATIVE;
    write(methods, access, text(name), text(descriptor), /* attributes */ 0);
    methodCount++;
  }

  /** Ends the class. */
  public byte[] toBytes() {
    ByteBuffer file = ByteBuffer.allocate(2 * ROOM);
    write(file.putInt(MAGIC), /* minor version */ 0, JAVA_8, constants + 1);
    file.put(pool.flip());
    write(file, Modifier.PUBLIC, self, parent, /* interfaces */ 0, /* fields */ 0, methodCount);
    write(file.put(methods.flip()), /* attributes */ 0);
    return Arrays.copyOf(file.array(), file.position());
  }

  private int type(String name) {
    return constant(CLASS, text(name.replace('.', '/')));
  }

  private int text(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    int index = constant(UTF8, bytes.length);
    pool.put(bytes);
    return index;
  }

  private int constant(int tag, int... parts) {
    write(pool.put((byte) tag), parts);
    return ++constants;
  }

  private static void write(ByteBuffer out, int... shorts) {
    for (int value : shorts) {
      out.putShort((short) value);
    }
  }
}

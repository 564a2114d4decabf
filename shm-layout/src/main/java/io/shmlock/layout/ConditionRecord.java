package io.shmlock.layout;

/**
 * The offsets of a named condition's words, one line each.
 *
 * <pre>
 *   key      64 bits of the name's SHA-256, or 0 while unused; set once, by CAS
 *   cursor   the member that a signal looks at first
 *   name     the rest of the line, for display
 * </pre>
 */
public final class ConditionRecord {
  public static final int COUNT = 32;
  public static final long UNUSED = 0;

  static final int LENGTH = Layout.LINE;

  private static final int KEY = 0;
  private static final int CURSOR = KEY + Long.BYTES;
  private static final int NAME = CURSOR + Long.BYTES;

  public static final int NAME_BYTES = LENGTH - NAME;

  private ConditionRecord() {}

  public static int key(int condition) {
    return start(condition) + KEY;
  }

  public static int cursor(int condition) {
    return start(condition) + CURSOR;
  }

  /** {@link Text} of {@link #NAME_BYTES}. */
  public static int name(int condition) {
    return start(condition) + NAME;
  }

  private static int start(int condition) {
    return Layout.CONDITIONS + condition * LENGTH;
  }
}

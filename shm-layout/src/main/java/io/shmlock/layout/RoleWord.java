package io.shmlock.layout;

/**
 * The value of a Role register: the role in 3 bits and, above it for display, the member that took
 * it. The register means something only while the child's Apply cell is not idle.
 */
public final class RoleWord {
  public static final int NONE = 0;
  public static final int KING = 1;
  public static final int QUEEN = 2;
  public static final int PAWN = 3;
  public static final int PROMOTED_PAWN = 4;

  private static final int ROLE_BITS = 3;
  private static final int ROLE_MASK = (1 << ROLE_BITS) - 1;

  private RoleWord() {}

  public static long of(int role, int member) {
    return ((long) member << ROLE_BITS) | role;
  }

  public static int role(long value) {
    return (int) value & ROLE_MASK;
  }

  public static long member(long value) {
    return value >>> ROLE_BITS;
  }
}

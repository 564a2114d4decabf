package io.shmlock.agent.guard;

import org.jspecify.annotations.Nullable;

/**
 * All that woven code knows of the agent. The build renames this class into {@code java.lang} and
 * the launcher defines it there, because a class loader need delegate nothing else, and every
 * module reads that package. So it may use the JDK alone, and has no nested classes or lambdas.
 */
public abstract class ShmlockGuard {
  private static final int PAGE = 1 << 10;

  /** No code reads an element before it has been woven with its number. */
  @Stable private static final ShmlockGuard[][] PAGES = new ShmlockGuard[PAGE][];

  private static int enrolled;

  /** The subclass's lock, once it is open. Only here can it become a constant. */
  @Stable protected volatile @Nullable Object lock;

  /** For the agent's subclasses. */
  protected ShmlockGuard() {}

  /** Returns the number by which woven code finds a guard. */
  protected static synchronized int enrol(ShmlockGuard guard) {
    if (enrolled % PAGE == 0) {
      PAGES[enrolled / PAGE] = new ShmlockGuard[PAGE];
    }
    PAGES[enrolled / PAGE][enrolled % PAGE] = guard;
    return enrolled++;
  }

  /** Finds a guard. */
  public static ShmlockGuard numbered(int number) {
    return PAGES[number / PAGE][number % PAGE];
  }

  /**
   * Takes the lock, or throws without it.
   *
   * @param type the class that declares the guarded method
   * @param receiver its {@code this}, or null if it is static
   * @return this guard, or null if the call took no hold of its own
   */
  public abstract @Nullable ShmlockGuard enter(Class<?> type, @Nullable Object receiver);

  /** Ends a call, given what {@link #enter} returned. It may need more stack than that did. */
  @ReservedStackAccess
  public static void leave(@Nullable ShmlockGuard entered) {
    if (entered != null) {
      entered.exit();
    }
  }

  /** Releases the lock. */
  protected abstract void exit();
}

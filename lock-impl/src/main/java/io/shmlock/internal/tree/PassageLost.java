package io.shmlock.internal.tree;

/**
 * Unwinds a passage that cannot go on. Nothing needs undoing, because the tree that it was in is
 * gone or about to go. The two instances carry no stack, so throwing allocates nothing.
 */
@SuppressWarnings("StaticAssignmentOfThrowable")
public final class PassageLost extends RuntimeException {
  private static final long serialVersionUID = 1;

  static final PassageLost RENEWED = new PassageLost("the tree has been renewed", false);
  static final PassageLost DAMAGED = new PassageLost("a word of the tree is out of range", true);

  private final boolean damage;

  private PassageLost(String message, boolean damage) {
    super(message, null, false, false);
    this.damage = damage;
  }

  /** Tells whether the catcher must renew the tree. */
  public boolean isDamage() {
    return damage;
  }
}

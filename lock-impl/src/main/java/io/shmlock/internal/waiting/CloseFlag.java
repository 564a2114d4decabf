package io.shmlock.internal.waiting;

import java.lang.ref.PhantomReference;

/** Says that a handle is closed. Whoever sets it must unpark the threads that wait. */
public final class CloseFlag {
  private final Watch watch = new Watch(this);
  private volatile boolean set;

  /**
   * Follows a flag without keeping it alive. A weak reference would be cleared while a finalizer
   * can still use the handle.
   */
  public static final class Watch extends PhantomReference<CloseFlag> {
    private volatile boolean set;

    private Watch(CloseFlag flag) {
      super(flag, null);
    }

    /** Tells whether the flag is set, or no code can read it ever again. */
    public boolean isSetOrGone() {
      return set || refersTo(null);
    }
  }

  public boolean isSet() {
    return set;
  }

  public void set() {
    set = true;
    watch.set = true;
  }

  public Watch watch() {
    return watch;
  }
}

package io.shmlock.agent.guard;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.agent.options.Rule;
import java.lang.invoke.VarHandle;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A guard whose calls take turns. */
final class WriteGuard extends Guard {
  /** Set and cleared by the holder. It spares the fast path a look at the file. */
  private boolean ownerDied;

  /** Whether a call of {@link #caller} holds the lock. */
  private boolean inCall;

  /** Written before {@link #inCall} is set, and only if it changes, to spare the GC's barrier. */
  private volatile @Nullable Thread caller;

  WriteGuard(Rule rule, Supplier<LockOptions> optionsInForce, Repair repair) {
    super(rule, optionsInForce, repair);
  }

  @Override
  LockOptions withHandler(LockOptions options) {
    return options.withOwnerDeathHandler(held -> ownerDied = true);
  }

  @Override
  public @Nullable ShmlockGuard enter(Class<?> type, @Nullable Object receiver) {
    if (isNested()) {
      return null;
    }
    SharedLock opened = lock();
    Thread self = Thread.currentThread();
    acquire(opened);
    // The second read keeps the stores in order. A fence would be a call, which could overflow.
    while (caller != self) {
      caller = self;
    }
    inCall = true;
    if (ownerDied) {
      ownerDied = false;
      try {
        recover(opened, type, receiver);
      } catch (Throwable thrown) {
        leave(this);
        throw thrown;
      }
    }
    return this;
  }

  @Override
  protected void exit() {
    inCall = false;
    lock().unlock();
  }

  private boolean isNested() {
    if (!inCall) {
      return false;
    }
    VarHandle.acquireFence();
    return caller == Thread.currentThread();
  }
}

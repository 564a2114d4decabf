package io.shmlock.agent.guard;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.agent.options.OwnerDeath;
import io.shmlock.agent.options.Rule;
import java.util.Objects;
import java.util.function.Supplier;
import org.agrona.LangUtil;
import org.jspecify.annotations.Nullable;

/**
 * A guard whose calls run beside each other, and never beside a writer.
 *
 * <p>A repair needs the lock alone, so it runs in the death handler, for which the library lets a
 * reader in as a writer. A rule that only logs has no handler, and leaves the mark for a writer.
 */
final class ReadGuard extends Guard {
  /** A thread's outermost call. Its class and receiver are kept only while it takes the lock. */
  private static final class Call {
    boolean running;
    @Nullable Class<?> type;
    @Nullable Object receiver;
  }

  /** Carries what a repair throws out of a wait, which would take an interrupt for its own. */
  private static final class RepairFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    RepairFailure(Exception cause) {
      super(cause);
    }
  }

  private final ThreadLocal<Call> calls = ThreadLocal.withInitial(Call::new);
  private final boolean onlyLogs;

  /** Whether the last call found the mark. Readers that race may both log it. */
  private volatile boolean markSeen;

  ReadGuard(Rule rule, Supplier<LockOptions> optionsInForce, Repair repair) {
    super(rule, optionsInForce, repair);
    this.onlyLogs = rule.onOwnerDeath().action() == OwnerDeath.Action.LOG;
  }

  @Override
  LockOptions withHandler(LockOptions options) {
    return onlyLogs ? options : options.withOwnerDeathHandler(this::recoverForCaller);
  }

  @Override
  public @Nullable ShmlockGuard enter(Class<?> type, @Nullable Object receiver) {
    Call call = calls.get();
    if (call.running) {
      return null;
    }
    SharedLock opened = lock();
    call.type = type;
    call.receiver = receiver;
    try {
      acquire(opened.readLock());
    } catch (RepairFailure failure) {
      LangUtil.rethrowUnchecked(Objects.requireNonNull(failure.getCause()));
    } finally {
      call.type = null;
      call.receiver = null;
    }
    call.running = true;
    try {
      heedMark(opened);
    } catch (Throwable thrown) {
      leave(this);
      throw thrown;
    }
    return this;
  }

  @Override
  protected void exit() {
    calls.get().running = false;
    lock().readLock().unlock();
  }

  private void recoverForCaller(SharedLock held) {
    Call call = calls.get();
    try {
      recover(held, Objects.requireNonNull(call.type), call.receiver);
    } catch (Exception thrown) {
      throw new RepairFailure(thrown);
    }
  }

  private void heedMark(SharedLock opened) {
    boolean marked = opened.previousOwnerDied();
    if (!onlyLogs) {
      // No handler runs for a thread that was reading already, and a reader cannot repair.
      if (marked && !opened.isHeldByCurrentThread()) {
        throw refusalAfterDeath();
      }
    } else if (marked != markSeen) {
      markSeen = marked;
      if (marked) {
        logDeath();
      }
    }
  }
}

package io.shmlock.agent.guard;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.agent.options.Rule;
import io.shmlock.agent.report.Log;
import io.shmlock.agent.report.Wording;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One rule at run time. It keeps no class of the application, so that loaders can be collected. */
final class Guard extends ShmlockGuard {
  private static final long NO_TIMEOUT = -1;

  private final Rule rule;
  private final Supplier<LockOptions> optionsInForce;
  private final Repair repair;
  private final long timeoutNanos;
  private final int number;

  private volatile @Nullable SharedLock lock;

  /** Set and cleared by the holder. It spares the fast path a look at the file. */
  private boolean ownerDied;

  /**
   * Whether a call of {@link #caller} holds the lock. Its nested calls take no hold, because a
   * recursion that overflows the stack could not give them all back.
   */
  private boolean inCall;

  /** Written before {@link #inCall} is set, and only if it changes, to spare the GC's barrier. */
  private @Nullable Thread caller;

  Guard(Rule rule, Supplier<LockOptions> optionsInForce, Repair repair) {
    this.rule = rule;
    this.optionsInForce = optionsInForce;
    this.repair = repair;
    this.timeoutNanos = rule.timeout().map(Duration::toNanos).orElse(NO_TIMEOUT);
    this.number = enrol(this);
  }

  Rule rule() {
    return rule;
  }

  int number() {
    return number;
  }

  synchronized SharedLock open(LockOptions options) throws IOException {
    SharedLock opened = lock;
    if (opened == null) {
      opened =
          SharedLock.open(rule.file(), options.withOwnerDeathHandler(held -> ownerDied = true));
      lock = opened;
    }
    return opened;
  }

  /** Only for a guard that no code has been woven with. */
  synchronized void discard() {
    SharedLock opened = lock;
    if (opened != null) {
      opened.close();
    }
  }

  @Override
  @SuppressWarnings("LockNotBeforeTry") // The woven method has the try.
  public @Nullable ShmlockGuard enter(Class<?> type, @Nullable Object receiver) {
    if (isNested()) {
      return null;
    }
    SharedLock opened = lock();
    if (timeoutNanos == NO_TIMEOUT) {
      opened.lock();
    } else {
      lockInTime(opened);
    }
    if (ownerDied) {
      recover(opened, type, receiver);
    }
    if (caller != Thread.currentThread()) {
      caller = Thread.currentThread();
    }
    VarHandle.releaseFence();
    inCall = true;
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

  private SharedLock lock() {
    SharedLock opened = lock;
    return opened != null ? opened : openAtFirstCall();
  }

  private SharedLock openAtFirstCall() {
    try {
      return open(optionsInForce.get());
    } catch (IOException e) {
      throw new UncheckedIOException(rule.methods() + " was not run: " + e.getMessage(), e);
    }
  }

  private void lockInTime(SharedLock opened) {
    boolean acquired;
    try {
      acquired = opened.tryLock(timeoutNanos, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      acquired = lockDespiteInterrupts(opened);
    }
    if (!acquired) {
      throw timedOut(opened);
    }
  }

  /**
   * The guarded method does not expect an interrupt to end it, so the flag is kept for its own
   * code. The timeout starts again, once, since the fast path cannot afford to note when it began.
   */
  private boolean lockDespiteInterrupts(SharedLock opened) {
    long start = System.nanoTime();
    try {
      while (true) {
        try {
          return opened.tryLock(timeoutNanos - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
        } catch (InterruptedException again) {
          // The flag is set below.
        }
      }
    } finally {
      Thread.currentThread().interrupt();
    }
  }

  private IllegalStateException timedOut(SharedLock opened) {
    String message =
        rule.methods()
            + " was not run: timed out after "
            + Wording.of(Duration.ofNanos(timeoutNanos))
            + " waiting for "
            + rule.file()
            + opened
                .snapshot()
                .holder()
                .map(holder -> ", which is held by " + Wording.of(holder))
                .orElse(", whose holder has left since");
    return new IllegalStateException(message, new TimeoutException(message));
  }

  private void recover(SharedLock opened, Class<?> type, @Nullable Object receiver) {
    ownerDied = false;
    boolean recovered = false;
    try {
      String death = "a holder of " + rule.file() + " died inside the lock";
      switch (rule.onOwnerDeath().action()) {
        case LOG -> Log.say(death + ". Going on with " + rule.methods() + " without a repair.");
        case CALL -> {
          repair.call(rule.onOwnerDeath(), type, receiver);
          Log.say(death + ". " + rule.onOwnerDeath().method() + "() has repaired the data.");
        }
        case FAIL ->
            throw new IllegalStateException(
                rule.methods()
                    + " was not run: "
                    + death
                    + ", and may have left the data half changed. Check the data, and then mark"
                    + " the lock consistent.");
      }
      opened.markConsistent();
      recovered = true;
    } finally {
      if (!recovered) {
        opened.unlock();
      }
    }
  }
}

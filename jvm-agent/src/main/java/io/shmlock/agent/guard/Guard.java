package io.shmlock.agent.guard;

import io.shmlock.LockOptions;
import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import io.shmlock.agent.options.Rule;
import io.shmlock.agent.report.Log;
import io.shmlock.agent.report.Wording;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One rule at run time. It keeps no guarded class or object, so that loaders can be collected.
 *
 * <p>A call's nested calls take no hold, because a recursion that overflows the stack could not
 * give them all back.
 */
abstract class Guard extends ShmlockGuard {
  private static final long NO_TIMEOUT = -1;

  private final Rule rule;
  private final Supplier<LockOptions> optionsInForce;
  private final Repair repair;
  private final long timeoutNanos;
  private final int number;

  Guard(Rule rule, Supplier<LockOptions> optionsInForce, Repair repair) {
    this.rule = rule;
    this.optionsInForce = optionsInForce;
    this.repair = repair;
    this.timeoutNanos = rule.timeout().map(Duration::toNanos).orElse(NO_TIMEOUT);
    this.number = enrol(this);
  }

  static Guard of(Rule rule, Supplier<LockOptions> optionsInForce, Repair repair) {
    return rule.shared()
        ? new ReadGuard(rule, optionsInForce, repair)
        : new WriteGuard(rule, optionsInForce, repair);
  }

  final Rule rule() {
    return rule;
  }

  final int number() {
    return number;
  }

  /** Adds the handler through which this guard hears of a death, if it needs one. */
  abstract LockOptions withHandler(LockOptions options);

  final synchronized SharedLock open(LockOptions options) throws IOException {
    SharedLock opened = (SharedLock) lock;
    if (opened == null) {
      opened = SharedLock.open(rule.file(), withHandler(options));
      lock = opened;
    }
    return opened;
  }

  /** Only for a guard that no code has been woven with. */
  final synchronized void discard() {
    SharedLock opened = (SharedLock) lock;
    if (opened != null) {
      opened.close();
    }
  }

  final SharedLock lock() {
    SharedLock opened = (SharedLock) lock;
    return opened != null ? opened : openAtFirstCall();
  }

  /** Takes one side of the lock within the rule's timeout, or throws. */
  @SuppressWarnings("LockNotBeforeTry") // The woven method has the try.
  final void acquire(Lock side) {
    if (timeoutNanos == NO_TIMEOUT) {
      side.lock();
    } else {
      lockInTime(side);
    }
  }

  /** Does what the rule says after a death. The calling thread holds the lock alone. */
  final void recover(SharedLock held, Class<?> type, @Nullable Object receiver) {
    switch (rule.onOwnerDeath().action()) {
      case LOG -> logDeath();
      case CALL -> {
        repair.call(rule.onOwnerDeath(), type, receiver);
        Log.say(death() + ". " + rule.onOwnerDeath().method() + "() has repaired the data.");
      }
      case FAIL -> throw refusalAfterDeath();
    }
    held.markConsistent();
  }

  final IllegalStateException refusalAfterDeath() {
    return new IllegalStateException(
        notRun(
            death()
                + ", and may have left the data half changed. Check the data, and then mark the"
                + " lock consistent."));
  }

  final void logDeath() {
    Log.say(death() + ". Going on with " + rule.methods() + " without a repair.");
  }

  private String death() {
    return "a holder of " + rule.file() + " died inside the lock";
  }

  private String notRun(@Nullable String reason) {
    return rule.methods() + " was not run: " + reason;
  }

  private SharedLock openAtFirstCall() {
    try {
      return open(optionsInForce.get());
    } catch (IOException e) {
      throw new UncheckedIOException(notRun(e.getMessage()), e);
    }
  }

  private void lockInTime(Lock side) {
    boolean acquired;
    try {
      acquired = side.tryLock(timeoutNanos, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      acquired = lockDespiteInterrupts(side);
    }
    if (!acquired) {
      throw notAcquired();
    }
  }

  /**
   * The guarded method does not expect an interrupt to end it, so the flag is kept for its own
   * code. The timeout starts again, once, since the fast path cannot afford to note when it began.
   */
  private boolean lockDespiteInterrupts(Lock side) {
    long start = System.nanoTime();
    try {
      while (true) {
        try {
          return side.tryLock(timeoutNanos - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
        } catch (InterruptedException again) {
          // The flag is set below.
        }
      }
    } finally {
      Thread.currentThread().interrupt();
    }
  }

  private RuntimeException notAcquired() {
    if (lock().getReadHoldCount() > 0) {
      // As the library does for a call that would have waited.
      return new IllegalMonitorStateException(
          notRun("this thread reads " + rule.file() + ", and a reader cannot become the writer."));
    }
    String message =
        notRun(
            "timed out after "
                + Wording.of(Duration.ofNanos(timeoutNanos))
                + " waiting for "
                + rule.file()
                + whoHas(lock().snapshot()));
    return new IllegalStateException(message, new TimeoutException(message));
  }

  private static String whoHas(LockSnapshot lock) {
    if (lock.holder().isPresent()) {
      return ", which is held by " + Wording.of(lock.holder().get());
    }
    if (lock.readHolds() == 0) {
      return ", whose holder has left since";
    }
    return lock.readers().stream()
            .filter(reader -> reader.member().alive())
            .map(reader -> Wording.of(reader.member()))
            .distinct()
            .collect(Collectors.joining(" and ", ", which is read by ", ""))
        + lock.drainingWriter()
            .map(writer -> " while " + Wording.of(writer) + " waits to write")
            .orElse("");
  }
}

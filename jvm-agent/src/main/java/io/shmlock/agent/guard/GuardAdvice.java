package io.shmlock.agent.guard;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import net.bytebuddy.asm.Advice;
import org.jspecify.annotations.Nullable;

/** The code that Byte Buddy copies into a guarded method. If entering throws, nothing else runs. */
final class GuardAdvice {
  /** Stands for the guard's number, a constant in the woven code. */
  @Retention(RetentionPolicy.RUNTIME)
  @interface Which {}

  private GuardAdvice() {}

  static Advice of(Guard guard) {
    return Advice.withCustomMapping().bind(Which.class, guard.number()).to(GuardAdvice.class);
  }

  @Advice.OnMethodEnter
  static ShmlockGuard enter(
      @Which int number,
      @Advice.Origin Class<?> type,
      @Advice.This(optional = true) @Nullable Object receiver) {
    ShmlockGuard guard = ShmlockGuard.numbered(number);
    guard.enter(type, receiver);
    return guard;
  }

  @Advice.OnMethodExit(onThrowable = Throwable.class)
  static void exit(@Advice.Enter ShmlockGuard guard) {
    guard.exit();
  }
}

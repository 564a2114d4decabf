package io.shmlock.internal.jvm;

import io.shmlock.internal.events.Events;
import io.shmlock.internal.tree.PassageLost;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.TreeWord;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * Initialises the classes that only slow paths use. Done on first use, that would add to the first
 * takeover, and a stack overflow in it would break the class for good.
 */
final class SlowPaths {
  private SlowPaths() {}

  static void prepare() {
    try {
      for (Class<?> type :
          List.of(
              Wait.class,
              Rest.class,
              Events.class,
              PassageLost.class,
              TreeWord.class,
              LockSupport.class)) {
        MethodHandles.lookup().ensureInitialized(type);
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError("a public class cannot be reached", e);
    }
  }
}

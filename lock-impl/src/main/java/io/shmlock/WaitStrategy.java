package io.shmlock;

import io.shmlock.internal.waiting.Policy;
import io.shmlock.internal.waiting.Rest;
import java.util.Objects;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** How a thread passes the time while it waits. The processes of one lock may choose apart. */
public final class WaitStrategy {
  private static final WaitStrategy SLEEP = new WaitStrategy("sleep", Rest.FUTEX, null);
  private static final WaitStrategy BUSY_SPIN = new WaitStrategy("busySpin", Rest.SPIN, null);

  private final String name;
  private final Rest rest;
  private final @Nullable Supplier<? extends IdleStrategy> idleStrategies;

  private WaitStrategy(
      String name, Rest rest, @Nullable Supplier<? extends IdleStrategy> idleStrategies) {
    this.name = name;
    this.rest = rest;
    this.idleStrategies = idleStrategies;
  }

  /**
   * Spins for about ten microseconds, then sleeps until it is woken. This is the default. A
   * platform thread that takes the lock every 50 µs or more often may first spin and yield for
   * about its patience, up to 8 ms.
   *
   * @return the strategy
   */
  public static WaitStrategy sleep() {
    return SLEEP;
  }

  /**
   * Never sleeps. It gives the fastest hand-off if each waiter has a core of its own, and the
   * slowest if not. Virtual threads sleep all the same, so as not to block their carriers.
   *
   * @return the strategy
   */
  public static WaitStrategy busySpin() {
    return BUSY_SPIN;
  }

  /**
   * Calls an Agrona idle strategy between two looks at the lock. Nobody wakes such a waiter, so
   * timeouts and hand-offs are late by up to one idle. Keep an idle well under 80 ms, or the other
   * processes take the waiter for stopped and queue anew without it. Virtual threads sleep instead.
   *
   * @param idleStrategies called in each thread that has to wait, since idle strategies have state
   * @return the strategy
   */
  public static WaitStrategy idle(Supplier<? extends IdleStrategy> idleStrategies) {
    readAgrona();
    return new WaitStrategy(
        "idle", Rest.IDLE, Objects.requireNonNull(idleStrategies, "idleStrategies"));
  }

  /** Agrona 1 and 2 have different module names, and a descriptor can require only one. */
  private static void readAgrona() {
    try {
      Class<?> agrona = Class.forName("org.agrona.concurrent.IdleStrategy");
      WaitStrategy.class.getModule().addReads(agrona.getModule());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(
          "an idle strategy needs org.agrona:agrona, which is absent", e);
    }
  }

  Policy policy(long patienceNanos) {
    return new Policy(rest, idleStrategies, patienceNanos);
  }

  @Override
  public String toString() {
    return name;
  }
}

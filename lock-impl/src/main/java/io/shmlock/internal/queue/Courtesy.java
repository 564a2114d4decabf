package io.shmlock.internal.queue;

import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import java.util.concurrent.TimeUnit;

/**
 * How a <em>greedy</em> thread waits: one that does next to nothing but take the lock.
 *
 * <p>Two such threads would snatch the gate from each other every few passages, at a cache miss
 * each time, and the scheduler would decide their shares. So a greedy thread leaves the gate to
 * whoever keeps using it, until its patience as the head is over. They then take turns of that
 * length, in the tree's order, each at the speed of a thread that is alone.
 */
final class Courtesy {
  /** A running thread that uses the gate constantly is caught holding it within so many looks. */
  private static final int LOOKS = 12;

  private static final long NAP_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

  /** Under a long patience, naps grow to this fraction of the time spent as the head. */
  private static final int NAP_DIVISOR = 16;

  private final Gate gate;

  Courtesy(Gate gate) {
    this.gate = gate;
  }

  /** Tells whether a newcomer is greedy, and must leave the gate to somebody else for now. */
  boolean defers(Wait wait) {
    return wait.isGreedy() && GateWord.isHeld(lookForHolder(wait));
  }

  /** The same for the head, which has time to watch. */
  boolean defers(Wait wait, UseWatch watch) {
    return wait.isGreedy() && watch.isInUse(lookForHolder(wait));
  }

  /** Sleeps for a moment, where no holder pays for a wake-up. */
  void nap(long epoch, Wait wait, long headForNanos) {
    long nanos = Math.max(NAP_NANOS, headForNanos / NAP_DIVISOR);
    wait.sleep(Header.EPOCH, (int) epoch, Host.EVERYONE, nanos);
  }

  private long lookForHolder(Wait wait) {
    long seen = gate.read();
    for (int look = 1; look < LOOKS && !GateWord.isHeld(seen); look++) {
      wait.pauseBetweenLooks();
      seen = gate.read();
    }
    return seen;
  }
}

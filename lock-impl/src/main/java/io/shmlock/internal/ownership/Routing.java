package io.shmlock.internal.ownership;

import io.shmlock.layout.GateWord;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * Whether one thread's calls may take the fast paths. Each load adds to a passage, so the reasons
 * against them are folded into a word that the fast path must load anyway: the gate that it
 * expects.
 *
 * <pre>
 *   takable        a writer's fast path in                           set by
 *   the idle gate  takes the gate                                    the thread
 *   IN_TENURE      first counts the passage against the tenure       the thread
 *   DIVERTED       minds the readers, or gives way to the slow path  anyone
 *   BARRED         must not touch the file, and nor must a reader's  who closes the last handle
 * </pre>
 *
 * <p>Only the opening of a handle replaces BARRED, since every other change is a CAS.
 */
abstract class Routing extends HoldState {
  static final long BARRED = 1;
  static final long DIVERTED = 2;
  static final long IN_TENURE = 3;

  /** After a store that may have wiped a reservation, so many releases leave the next one whole. */
  private static final int CAREFUL_RELEASES = 256;

  private static final AtomicLongFieldUpdater<Routing> TAKABLE =
      AtomicLongFieldUpdater.newUpdater(Routing.class, "takable");

  volatile long takable;

  /**
   * The gate that a store may free: the identity, unless that has no token or a slow release is
   * due. Then it is a word that names another, so one comparison covers all three.
   */
  volatile long storable;

  /** How many releases must take the slow path. Any thread may ask for one. */
  volatile int slowReleases;

  final long identity;

  Routing(long identity, long takable) {
    this.identity = identity;
    this.takable = takable;
    allowStore(true);
  }

  /** Tells the three constants from the idle gate, whose low byte is zero. */
  static boolean isRoute(long takable) {
    return (byte) takable != 0;
  }

  /** Sends the next acquisition down the slow path. It may be lost if it meets a slow call. */
  final void divert() {
    route(DIVERTED);
  }

  final void route(long next) {
    long now = takable;
    if (now != next && now != BARRED) {
      TAKABLE.compareAndSet(this, now, next);
    }
  }

  /** One thread at a time calls this and {@link #unbar}. */
  final void bar() {
    takable = BARRED;
  }

  final void unbar() {
    if (takable == BARRED) {
      takable = DIVERTED;
    }
  }

  /** A request that meets a slow release may be lost, since that release serves it. */
  final void releaseSlowly() {
    allowStore(false);
    slowReleases = Math.max(1, slowReleases);
  }

  final void releaseCarefully() {
    slowReleases = CAREFUL_RELEASES;
    allowStore(false);
  }

  final void countSlowRelease() {
    int left = slowReleases - 1;
    if (left >= 0) {
      slowReleases = left;
      allowStore(left == 0);
    }
  }

  private void allowStore(boolean allowed) {
    storable = allowed && GateWord.token(identity) != GateWord.NO_TOKEN ? identity : ~identity;
  }
}

package io.shmlock.internal.queue;

import io.shmlock.internal.SharedFile;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.MemberRecord;

/**
 * Tells a greedy head whether a gate that stands free is in constant use all the same. A head that
 * wakes on the user's core stops it, as often as not between two passages. So what counts is
 * whether the user's acquisitions grew while the head napped. One thread calls at a time.
 */
final class UseWatch {
  /** A member that is slower than this leaves the gate to the head. */
  private static final long SLOWEST_NANOS_PER_PASSAGE = 1_000;

  /** How often the gate is taken to be in use although the head has yet to see a holder. */
  private static final int BLIND_NAPS = 2;

  private static final int NOBODY = -1;

  private final SharedFile file;

  private int user = NOBODY;
  private long acquisitions;
  private long sampled;
  private int blindNapsLeft;

  UseWatch(SharedFile file) {
    this.file = file;
  }

  /** Forgets what the last head has seen. */
  void begin() {
    user = NOBODY;
    blindNapsLeft = BLIND_NAPS;
  }

  /** Notes a look at the gate, and tells whether it is in constant use. */
  boolean isInUse(long seen) {
    if (GateWord.isHeld(seen)) {
      user = GateWord.member(seen);
      sample();
      return true;
    }
    if (user == NOBODY) {
      blindNapsLeft--;
      return blindNapsLeft >= 0;
    }
    long before = acquisitions;
    long since = sampled;
    sample();
    return acquisitions - before > (sampled - since) / SLOWEST_NANOS_PER_PASSAGE;
  }

  private void sample() {
    acquisitions = file.words().get(MemberRecord.acquisitions(user));
    sampled = file.host().nanoTime();
  }
}

package io.shmlock.agent.watch;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides when a cycle of notices is proven. Notices are read one after another, and any may be
 * stale, so one sighting proves nothing.
 *
 * <p>After the first sighting, every wait in the cycle has begun. The second takes each notice's
 * count of looks. Once a count is two higher, a whole look has come after the first sighting and
 * found the wait still on. When that is so for all of them, they were all on at one moment.
 */
final class Suspicion {
  /** The first may have been made before the count was read, and published after. */
  private static final int LOOKS_FOR_PROOF = 2;

  private final Map<Notice.Wait, Long> baseline = new HashMap<>();
  private boolean seenBefore;
  private boolean proven;

  /** Takes a new sighting of the same waits. Returns true once, when it completes the proof. */
  boolean isProvenBy(List<Notice> cycle) {
    if (!seenBefore || proven) {
      seenBefore = true;
      return false;
    }
    boolean confirmed = true;
    for (Notice notice : cycle) {
      long first = baseline.computeIfAbsent(notice.blocked(), wait -> notice.looks());
      confirmed &= notice.looks() - first >= LOOKS_FOR_PROOF;
    }
    proven = confirmed;
    return proven;
  }
}

package io.shmlock.process.puppet;

import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import io.shmlock.harness.EndOfStack;
import java.io.IOException;
import java.util.List;

/**
 * Nests holds of both sides, and makes one call at the {@link EndOfStack}. If the hold counts say
 * that it did nothing, it is made again. After each call, the counts and the file must agree.
 */
final class NestedOverflows {
  /** A capital takes the write side or the read side, and a small letter releases it. */
  private static final List<String> SCRIPTS = List.of("WWRwwRrr", "WRrWww", "RRrrWw");

  private final SharedLock lock;
  private int writes;
  private int reads;
  private long overflowed;

  NestedOverflows(SharedLock lock) {
    this.lock = lock;
  }

  /** Returns how many calls overflowed. */
  long run() throws IOException, InterruptedException {
    for (String script : SCRIPTS) {
      play(script, -1, new EndOfStack());
      for (int deep = 0; deep < script.length(); deep++) {
        for (EndOfStack end = new EndOfStack(); !end.isSwept(); ) {
          play(script, deep, end);
        }
      }
    }
    return overflowed;
  }

  private void play(String script, int deep, EndOfStack end)
      throws IOException, InterruptedException {
    for (int step = 0; step < script.length(); step++) {
      EndOfStack.Call call = plan(script.charAt(step));
      if (step != deep) {
        call.make();
      } else if (!end.fits(call)) {
        overflowed++;
        if (!countsAreAsPlanned()) {
          call.make();
        }
      }
      LockSnapshot file = lock.snapshot();
      if (!countsAreAsPlanned()
          || file.holder().isPresent() != writes > 0
          || file.readHolds() != reads) {
        throw new AssertionError(
            "step %d of %s, with step %d at the end of the stack, left %d and %d holds with %s"
                .formatted(step, script, deep, lock.getHoldCount(), lock.getReadHoldCount(), file));
      }
    }
  }

  private EndOfStack.Call plan(char letter) {
    int change = Character.isUpperCase(letter) ? 1 : -1;
    if (Character.toUpperCase(letter) == 'W') {
      writes += change;
      return change > 0 ? lock::lock : lock::unlock;
    }
    reads += change;
    return change > 0 ? lock.readLock()::lock : lock.readLock()::unlock;
  }

  private boolean countsAreAsPlanned() {
    return lock.getHoldCount() == writes && lock.getReadHoldCount() == reads;
  }
}

package io.shmlock.simulation.rmr;

import io.shmlock.layout.Layout;
import io.shmlock.layout.MemberRecord;
import io.shmlock.simulation.machine.OpenFile;
import java.util.function.BooleanSupplier;

/**
 * A binary tree of Peterson locks, numbered like a heap: node 1 is the root, and the leaves come
 * last. A node is one line, with a flag for each side and the side that must yield.
 */
final class TournamentLock implements Entrant {
  private final OpenFile file;
  private final int leaf;
  private final int height;

  TournamentLock(OpenFile file, int process, int processes) {
    this.file = file;
    this.height = Integer.SIZE - Integer.numberOfLeadingZeros(processes - 1);
    this.leaf = (1 << height) + process;
  }

  @Override
  public boolean lockUnless(BooleanSupplier abort) {
    for (int level = 0; level < height; level++) {
      int self = leaf >> level;
      file.set(flag(self), 1);
      file.set(yielder(self), self);
      while (file.get(flag(self ^ 1)) != 0 && file.get(yielder(self)) == self) {
        if (abort.getAsBoolean()) {
          lowerFlags(level + 1);
          return false;
        }
        file.pause();
      }
    }
    return true;
  }

  @Override
  public void unlock() {
    lowerFlags(height);
  }

  private void lowerFlags(int levels) {
    for (int level = levels - 1; level >= 0; level--) {
      file.set(flag(leaf >> level), 0);
    }
  }

  private static int flag(int child) {
    return yielder(child) + (1 + child % 2) * Long.BYTES;
  }

  /** The nodes lie over the member table, which is long enough and has no other use here. */
  private static int yielder(int child) {
    return MemberRecord.tenant(0) + child / 2 * Layout.LINE;
  }
}

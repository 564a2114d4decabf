package io.shmlock.simulation.rmr;

import io.shmlock.internal.tree.Tree;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.simulation.machine.Jvm;
import io.shmlock.simulation.machine.OpenFile;
import java.util.function.BooleanSupplier;

/** The production tree on its own, spinning as in the paper. */
final class TreeLock implements Entrant {
  private final Tree tree;
  private final Wait wait;
  private final Pace pace = new Pace(Rest.SPIN, null, Jvm.tune(Tuning.OWN_CORES), 0);

  TreeLock(OpenFile file, int process) {
    tree = new Tree(file.shared(), process, (epoch, level, progress) -> {});
    wait = new Wait(file);
  }

  @Override
  public boolean lockUnless(BooleanSupplier abort) {
    return tree.lock(0, wait.begin(pace, Wait.FOREVER).unless(abort));
  }

  @Override
  public void unlock() {
    tree.release();
  }
}

package io.shmlock.internal.tree;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.NodeRecord;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** The paper's {@code await} at one node: spin, sleep, patrol, and heed the abort signal. */
final class NodeWaiter {
  /**
   * Something to wait for.
   *
   * @param bit the bit of the bell that rings when it may have happened
   * @param progress see {@link Patrol#patrol}
   */
  record Event(BooleanSupplier happened, int bit, LongSupplier progress) {}

  private final EpochWords words;
  private final Bell bell;
  private final Patrol patrol;
  private final int level;

  NodeWaiter(SharedFile file, EpochWords words, NodeRecord node, int level, Patrol patrol) {
    this.words = words;
    this.bell = new Bell(file, node);
    this.patrol = patrol;
    this.level = level;
  }

  /** Returns false if the wait was given up first. */
  boolean await(Event event, Wait wait) {
    if (event.happened().getAsBoolean()) {
      return true;
    }
    wait.renewSpins();
    do {
      if (wait.shouldGiveUp()) {
        return false;
      }
      words.requireCurrent();
      if (wait.isPatrolDue()) {
        patrol.patrol(words.epoch(), level, event.progress().getAsLong());
      } else if (!wait.spin()) {
        sleep(event, wait);
      }
    } while (!event.happened().getAsBoolean());
    return true;
  }

  void wake(int mask) {
    bell.ring(mask);
  }

  private void sleep(Event event, Wait wait) {
    int armed = bell.arm(event.bit());
    words.requireCurrent();
    if (!event.happened().getAsBoolean()) {
      bell.sleep(armed, event.bit(), wait);
    }
  }
}

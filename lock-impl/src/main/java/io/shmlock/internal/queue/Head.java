package io.shmlock.internal.queue;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.tree.Tree;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;

/**
 * The winner of the tree, which alone watches the gate.
 *
 * <p>Letting running threads overtake a sleeping head keeps the lock busy, where a hand-off would
 * leave it idle for a wake-up at each passage. Letting them do so for ever would starve the head.
 * So the head bears it for its patience, and then reserves the gate.
 */
final class Head {
  private final SharedFile file;
  private final Gate gate;
  private final Tree tree;
  private final Recovery recovery;
  private final Courtesy courtesy;
  private final UseWatch useWatch;

  Head(SharedFile file, Gate gate, Tree tree, Recovery recovery, Courtesy courtesy) {
    this.courtesy = courtesy;
    this.useWatch = new UseWatch(file);
    this.file = file;
    this.gate = gate;
    this.tree = tree;
    this.recovery = recovery;
  }

  /** Waits for the gate. Returns false if the wait was given up or the epoch has ended. */
  boolean takeGate(long identity, long epoch, Wait wait) {
    long headSince = -1;
    long patienceLeft = wait.pace().patienceNanos();
    boolean probed = false;
    tree.pulseRoot();
    useWatch.begin();
    wait.renewSpins();
    while (true) {
      boolean deferring = patienceLeft > 0 && courtesy.defers(wait, useWatch);
      long seen = gate.read();
      if (!deferring && gate.tryTakeAsHead(seen, identity)) {
        return true;
      }
      if (hasEnded(epoch)) {
        return false;
      }
      if (wait.shouldGiveUp()) {
        gate.dismissHead();
        return false;
      }
      if (headSince < 0) {
        headSince = wait.elapsed();
      }
      patienceLeft = wait.pace().patienceNanos() - (wait.elapsed() - headSince);
      if (wait.isPatrolDue()) {
        tree.pulse();
        recovery.evictDeadHolder();
      } else if (gate.isProvenDeadByToken(seen)) {
        recovery.evict(GateWord.identity(seen));
      } else if (patienceLeft <= 0 && !GateWord.has(seen, GateWord.RESERVED)) {
        reserve(seen, wait);
      } else if (deferring) {
        courtesy.nap(epoch, wait, wait.elapsed() - headSince);
      } else if (GateWord.isHeld(seen) && !wait.spin()) {
        if (probed) {
          sleep(seen, epoch, wait, patienceLeft > 0 ? patienceLeft : Wait.FOREVER);
        } else {
          // A holder that died long ago should not cost a slice of sleep.
          probed = true;
          recovery.evictDeadHolder();
        }
      }
    }
  }

  private void reserve(long seen, Wait wait) {
    if (gate.tryReserve(seen)) {
      // The pulse tells this reservation from the last, for those who watch for a stale one.
      tree.pulse();
      wait.renewSpins();
    }
  }

  private void sleep(long seen, long epoch, Wait wait, long limitNanos) {
    int expected = gate.prepareSleep(seen);
    if (expected != 0 && !hasEnded(epoch)) {
      gate.sleep(seen, expected, wait, limitNanos);
    }
  }

  private boolean hasEnded(long epoch) {
    return file.words().get(Header.EPOCH) != epoch;
  }
}

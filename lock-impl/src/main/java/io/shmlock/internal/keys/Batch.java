package io.shmlock.internal.keys;

import static io.shmlock.internal.keys.KeyHolder.BUSY;
import static io.shmlock.internal.keys.KeyHolder.COUNT;
import static io.shmlock.internal.keys.KeyHolder.DROP;
import static io.shmlock.internal.keys.KeyHolder.TAKEN;

import io.shmlock.internal.ownership.Owners;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.internal.waiting.Policy;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Host;

/**
 * Takes several keys, all or none. It waits for a key only while it has none that sorts later, so
 * no two batches deadlock.
 *
 * <p>If a key keeps it waiting, it gives the others back and waits for that one alone: a stopped
 * holder must not block them as well. It bears twice as much each time, so it does not starve.
 */
public final class Batch {
  private final Owners owners;
  private final Host host;
  private final KeyHolder holder;
  private final Key[] keys;
  private final int[] holdsBefore;
  private int firstHoldsGivenBack;

  /** Plans to take keys that are distinct and sorted. */
  public Batch(Keys table, KeyHolder holder, Key[] keys) {
    holder.own.refuseCallback();
    this.owners = table.owners;
    this.host = table.file.host();
    this.holder = holder;
    this.keys = keys;
    this.holdsBefore = new int[keys.length];
    for (int i = 0; i < keys.length; i++) {
      holdsBefore[i] = holder.askEveryCopy(keys[i], COUNT);
    }
  }

  /** Returns as {@link KeyHolder#acquire} does. The wait is interruptible. */
  public int acquire(CloseFlag closed, Policy policy, long timeout) {
    try {
      return run(closed, policy, Math.max(0, timeout));
    } catch (Throwable thrown) {
      try {
        owners.settle();
        giveBack();
      } catch (Throwable again) {
        synchronized (owners) {
          holder.failedBatch = this;
          holder.own.state = Ownership.ABANDONED;
          holder.own.backlog.pending = true;
        }
      }
      throw thrown;
    }
  }

  /** For whoever resolves the thread's record. It can be repeated. */
  void giveBackFirstHolds() {
    for (; firstHoldsGivenBack < keys.length; firstHoldsGivenBack++) {
      if (holdsBefore[firstHoldsGivenBack] == 0) {
        holder.dropAbandoned(keys[firstHoldsGivenBack], 0);
      }
    }
  }

  /** For the thread itself, before it next looks at its holds. Nobody else waits for this. */
  void giveBackReentries() {
    for (int i = 0; i < keys.length; i++) {
      if (holdsBefore[i] > 0) {
        holder.dropAbandoned(keys[i], holdsBefore[i]);
      }
    }
  }

  private int run(CloseFlag closed, Policy policy, long timeout) {
    long start = host.nanoTime();
    long bearable = Tuning.SHARED_CORES.stallNanos();
    int lead = 0;
    while (true) {
      int outcome = TAKEN;
      int at = lead;
      // The lead comes first, and then the others in their order.
      for (int step = 0; step < keys.length && outcome == TAKEN; step++) {
        at = step == 0 ? lead : step <= lead ? step - 1 : step;
        long left = timeout - (host.nanoTime() - start);
        long limit = at == lead ? left : at < lead ? 0 : Math.min(left, bearable);
        if (holdsBefore[at] == 0) {
          outcome = holder.acquire(keys[at], false, closed, policy, limit, true, Wait.NEVER);
        }
      }
      if (outcome == TAKEN) {
        return reenter(closed, policy);
      }
      giveBack();
      if (outcome != BUSY || at == lead || host.nanoTime() - start >= timeout) {
        return outcome;
      }
      bearable += at > lead ? Math.min(bearable, Wait.FOREVER - bearable) : 0;
      lead = at;
    }
  }

  /** It comes last, since a reentry through another copy cannot be taken back without heap. */
  private int reenter(CloseFlag closed, Policy policy) {
    for (int i = 0; i < keys.length; i++) {
      if (holdsBefore[i] > 0
          && holder.acquire(keys[i], false, closed, policy, 0, true, Wait.NEVER) != TAKEN) {
        giveBack();
        return BUSY;
      }
    }
    return TAKEN;
  }

  private void giveBack() {
    for (int i = keys.length - 1; i >= 0; i--) {
      if (holder.askEveryCopy(keys[i], COUNT) > holdsBefore[i]) {
        holder.askEveryCopy(keys[i], DROP);
      }
    }
  }
}

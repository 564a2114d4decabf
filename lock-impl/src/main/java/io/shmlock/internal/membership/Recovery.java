package io.shmlock.internal.membership;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.events.Events;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.tree.Tree;
import io.shmlock.layout.ConditionRecord;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Tally;
import io.shmlock.layout.Words;

/**
 * What is done about the dead. Anyone may call any of it at any time, member or not, and may die
 * midway: each repair takes effect in one CAS, and the steps before it are harmless to repeat.
 */
public final class Recovery {
  /** As a field it is on the heap already when a thread that has run out of memory needs it. */
  private static final String WAITER_GONE = "a waiter died";

  private final SharedFile file;
  private final Words words;
  private final Gate gate;

  public Recovery(SharedFile file, Gate gate) {
    this.file = file;
    this.words = file.words();
    this.gate = gate;
  }

  /** Tells whether the kernel proves that the holder in a gate word is dead. */
  public boolean isProvenDead(long seen) {
    return GateWord.isHeld(seen)
        && (gate.isProvenDeadByToken(seen)
            || !file.host().isAlive(GateWord.member(seen), GateWord.incarnation(seen)));
  }

  /**
   * Frees the gate if its holder is dead. An identity that left the gate alive before the proof is
   * not there to be evicted, and a dead one never returns.
   *
   * @return true if this call freed it
   */
  public boolean evictDeadHolder() {
    long seen = gate.read();
    return isProvenDead(seen) && evict(GateWord.identity(seen));
  }

  /** Frees the gate if a holder that the caller knows to be dead is still in it. */
  public boolean evict(long dead) {
    file.requireIntact();
    long seen = gate.read();
    if (GateWord.identity(seen) != dead) {
      return false;
    }
    boolean inside = gate.isAdmitted(seen);
    // The holder may have died between changing the data and signalling.
    raiseAlarm();
    if (!gate.evict(dead, inside)) {
      return false;
    }
    if (inside) {
      words.getAndAdd(Header.OWNER_DEATHS, 1);
      Events.ownerDied(file.name(), GateWord.member(dead));
    }
    return true;
  }

  /** Replaces the tree of an epoch with an empty one. Returns false if that was done already. */
  public boolean renew(long epoch, String reason) {
    file.requireIntact();
    if (!Tree.renew(file, epoch)) {
      return false;
    }
    gate.dismissHead();
    Events.epochBegan(file.name(), epoch + 1, reason);
    return true;
  }

  /** Renews the tree if a member in it is dead. */
  public void reclaimDeadWaiters() {
    long mark = MemberRecord.queuedMark(words.get(Header.EPOCH));
    int slots = Header.slotsUsed(words, file.layout());
    for (int slot = 0; slot < slots; slot++) {
      if (words.get(MemberRecord.queuedIn(slot)) == mark && reclaimIfDead(slot)) {
        return;
      }
    }
  }

  /** Tells whether a slot has a published tenant that lives. */
  public boolean hasLiveTenant(int slot) {
    return isAlive(slot, words.get(MemberRecord.tenant(slot)));
  }

  /**
   * If a slot's tenant is dead, undoes the harm of its waits and marks the slot vacant. The rest of
   * the record is left to the next tenant, which alone can clear it without a race.
   *
   * @return true if this call marked it vacant
   */
  public boolean reclaimIfDead(int slot) {
    long tenant = words.get(MemberRecord.tenant(slot));
    if (tenant == MemberRecord.VACANT || isAlive(slot, tenant)) {
      return false;
    }
    long epoch = words.get(Header.EPOCH);
    boolean queued = isQueued(slot, epoch);
    boolean signalled = false;
    for (int condition = 0; condition < ConditionRecord.COUNT; condition++) {
      signalled |= Tally.signalled(words.get(MemberRecord.tally(slot, condition))) != 0;
    }
    if (words.get(MemberRecord.tenant(slot)) != tenant) {
      // What was read may be a successor's, and whoever replaced the tenant has dealt with it.
      return false;
    }
    if (queued) {
      renewForDeadWaiter(epoch);
    }
    if (signalled) {
      raiseAlarm();
    }
    return words.compareAndSet(MemberRecord.tenant(slot), tenant, MemberRecord.VACANT);
  }

  /**
   * Empties a dead member's tally, after waking everyone if a signal died with it. The caller has
   * claimed the slot or holds the lock, so no successor can be adding to it.
   */
  public void clearTally(int slot, int condition) {
    int offset = MemberRecord.tally(slot, condition);
    for (long tally = words.get(offset); tally != Tally.EMPTY; tally = words.get(offset)) {
      if (Tally.signalled(tally) != 0) {
        raiseAlarm();
      }
      words.compareAndSet(offset, tally, Tally.EMPTY);
    }
  }

  /** For a joiner that has claimed the slot. */
  void evictTenantOf(int slot) {
    long seen = gate.read();
    if (GateWord.member(seen) == slot) {
      evict(GateWord.identity(seen));
    }
  }

  /** Renews the tree if a member that will not go on is in it. */
  public void renewIfQueued(int slot) {
    long epoch = words.get(Header.EPOCH);
    if (isQueued(slot, epoch)) {
      renewForDeadWaiter(epoch);
    }
  }

  private void renewForDeadWaiter(long epoch) {
    renew(epoch, WAITER_GONE);
  }

  private boolean isQueued(int slot, long epoch) {
    return words.get(MemberRecord.queuedIn(slot)) == MemberRecord.queuedMark(epoch);
  }

  private boolean isAlive(int slot, long tenant) {
    return GateWord.isIncarnation(tenant) && file.host().isAlive(slot, tenant);
  }

  /** A count that {@link #raiseAlarm} moves, as it does before each eviction. */
  public long alarm() {
    return words.get(Header.ALARM);
  }

  /** Wakes every condition's waiters, at their next look, since a signal may have been lost. */
  public void raiseAlarm() {
    words.getAndAdd(Header.ALARM, 1);
  }
}

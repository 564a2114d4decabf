package io.shmlock.internal.condition;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.ConditionRecord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Tally;
import io.shmlock.layout.Words;

/**
 * The signals of a named condition, in one tally for each member. Signals go round the members that
 * wait, so none starves.
 *
 * <p>No death loses a signal. A signaller checks that the member lives <em>after</em> it has
 * granted the signal, and else goes on to the next. If the member dies later, the grant is there
 * for a patrol to find, or the member died as the holder. Either raises the alarm, which wakes all.
 */
public final class SharedSignals implements Signals {
  private final SharedFile file;
  private final Words words;
  private final Recovery recovery;
  private final int condition;
  private final int ownTally;

  public SharedSignals(SharedFile file, Recovery recovery, int member, int condition) {
    this.file = file;
    this.words = file.words();
    this.recovery = recovery;
    this.condition = condition;
    this.ownTally = MemberRecord.tally(member, condition);
  }

  @Override
  public void enlist() {
    words.getAndAdd(ownTally, Tally.of(1, 0));
  }

  @Override
  public void delist(boolean signalled) {
    words.getAndAdd(ownTally, -(signalled ? Tally.of(0, 1) : Tally.of(1, 0)));
  }

  @Override
  public void signal() {
    int slots = slotsUsed();
    long cursor = words.get(ConditionRecord.cursor(condition));
    for (int i = 0; i < slots; i++) {
      int slot = Math.floorMod(cursor + i, slots);
      if (grant(slot, 1)) {
        words.setRelease(ConditionRecord.cursor(condition), slot + 1L);
        return;
      }
    }
  }

  @Override
  public void signalAll() {
    int slots = slotsUsed();
    for (int slot = 0; slot < slots; slot++) {
      grant(slot, Integer.MAX_VALUE);
    }
  }

  @Override
  public int signalled() {
    return Tally.signalled(words.get(ownTally));
  }

  @Override
  public void sleep(Wait wait) {
    wait.sleep(ownTally, 0, Host.EVERYONE, Wait.FOREVER);
  }

  @Override
  public void patrol() {
    int slots = slotsUsed();
    for (int slot = 0; slot < slots; slot++) {
      if (Tally.signalled(words.get(MemberRecord.tally(slot, condition))) != 0) {
        recovery.reclaimIfDead(slot);
      }
    }
  }

  /** Signals up to {@code most} of a member's waiters. Returns false if no live one got it. */
  private boolean grant(int slot, int most) {
    int offset = MemberRecord.tally(slot, condition);
    long tally = words.get(offset);
    int count = Math.min(most, Tally.waiting(tally));
    if (count <= 0) {
      return false;
    }
    long granted = Tally.of(Tally.waiting(tally) - count, Tally.signalled(tally) + count);
    if (!words.compareAndSet(offset, tally, granted)) {
      // A new tenant has cleared out the slot.
      return false;
    }
    if (offset == ownTally || recovery.hasLiveTenant(slot)) {
      file.host().wake(offset, Host.EVERYONE);
      return true;
    }
    // The grant is taken back first, so that only a signal from before can raise the alarm.
    words.compareAndSet(offset, granted, tally);
    recovery.clearTally(slot, condition);
    return false;
  }

  private int slotsUsed() {
    return Header.slotsUsed(words, file.layout());
  }
}

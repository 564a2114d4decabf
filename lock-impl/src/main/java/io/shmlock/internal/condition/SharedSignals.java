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
  private final int member;
  private final int condition;
  private final int ownTally;

  public SharedSignals(SharedFile file, Recovery recovery, int member, int condition) {
    this.file = file;
    this.words = file.words();
    this.recovery = recovery;
    this.member = member;
    this.condition = condition;
    this.ownTally = MemberRecord.tally(member, condition);
  }

  @Override
  public long tally() {
    return words.get(ownTally);
  }

  @Override
  public boolean compareAndSet(long expected, long tally) {
    return words.compareAndSet(ownTally, expected, tally);
  }

  @Override
  public boolean isShared() {
    return true;
  }

  @Override
  public void signal(boolean all) {
    int slots = slotsUsed();
    int first = Math.floorMod(words.get(ConditionRecord.cursor(condition)), Math.max(1, slots));
    for (int i = first; i < first + slots; i++) {
      int slot = i < slots ? i : i - slots;
      if (grant(slot, all) && !all) {
        words.setRelease(ConditionRecord.cursor(condition), slot + 1L);
        return;
      }
    }
  }

  @Override
  public int waiting() {
    long sum = 0;
    int slots = slotsUsed();
    for (int slot = 0; slot < slots; slot++) {
      int waiting = Tally.waiting(words.get(MemberRecord.tally(slot, condition)));
      sum += waiting > 0 && recovery.hasLiveTenant(slot) ? waiting : 0;
    }
    return (int) Math.min(sum, Integer.MAX_VALUE);
  }

  /**
   * A signaller of the first release skips a member whose tally changes under its CAS. So while one
   * may be about, the member's next waiter gets a signal that is most likely spurious.
   */
  @Override
  public void changedWithoutLock() {
    int slots = Tally.waiting(tally()) > 0 ? slotsUsed() : 0;
    for (int slot = 0; slot < slots; slot++) {
      if (MemberRecord.isFirstRelease(words, slot)) {
        grant(member, false);
        return;
      }
    }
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

  /** Signals one of a member's waiters, or all. Returns false if no live one got it. */
  private boolean grant(int slot, boolean all) {
    int offset = MemberRecord.tally(slot, condition);
    long tally;
    long granted;
    do {
      tally = words.get(offset);
      granted = Tally.signal(tally, all);
      if (granted == tally) {
        return false;
      }
    } while (!words.compareAndSet(offset, tally, granted));
    if (slot == member || recovery.hasLiveTenant(slot)) {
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

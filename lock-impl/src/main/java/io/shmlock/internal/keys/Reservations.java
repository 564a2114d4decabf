package io.shmlock.internal.keys;

import static io.shmlock.layout.KeyTicket.NONE;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.layout.KeyEntry;
import io.shmlock.layout.KeyTicket;
import io.shmlock.layout.Words;

/**
 * Keeps a key's waiters from starving. One that has run out of patience puts its ticket into the
 * entry, unless an older one is there, and younger threads leave the key to it. A reservation
 * lapses once its waiter has been silent for the stall limit. None of this bears on exclusion.
 */
final class Reservations {
  private final SharedFile file;
  private final Words words;
  private final Recovery recovery;
  private final Tuning tuning = Tuning.SHARED_CORES;

  /** Tickets and pulses are on the machine's clock, which all time namespaces can work out. */
  private final long clockOffset;

  Reservations(SharedFile file, Recovery recovery) {
    this.file = file;
    this.words = file.words();
    this.recovery = recovery;
    this.clockOffset = file.host().clockOffset();
  }

  /** The ticket of a wait that began at a time on this process's clock. */
  long ticket(long start, int member, boolean reader) {
    return KeyTicket.of(start - clockOffset, member, reader);
  }

  /**
   * Tells whether a thread must leave a free key to another.
   *
   * @param ticket the thread's, or {@link KeyTicket#NONE} if it has not waited
   * @param probe whether to ask the kernel if that other lives
   */
  boolean holdsBack(int entry, long ticket, boolean reader, boolean probe) {
    long reserved = words.get(KeyEntry.reservation(entry));
    if (reserved == NONE
        || reserved == ticket
        || (reader && KeyTicket.isReader(reserved))
        || (ticket != NONE && KeyTicket.isOlder(ticket, reserved))) {
      return false;
    }
    if (hasLapsed(entry) || (probe && !hasLiveMember(reserved))) {
      withdraw(entry, reserved);
      return false;
    }
    return true;
  }

  /** Makes a reservation if there is no older one, or keeps it from lapsing. */
  void reserve(int entry, long ticket, long ownNow) {
    long now = ownNow - clockOffset;
    long reserved = words.get(KeyEntry.reservation(entry));
    if (reserved == ticket) {
      if (now - words.get(KeyEntry.pulse(entry)) > tuning.sliceNanos() / 2) {
        words.setRelease(KeyEntry.pulse(entry), now);
      }
    } else if (reserved == NONE || KeyTicket.isOlder(ticket, reserved) || hasLapsed(entry)) {
      words.setRelease(KeyEntry.pulse(entry), now);
      words.compareAndSet(KeyEntry.reservation(entry), reserved, ticket);
    }
  }

  void withdraw(int entry, long ticket) {
    words.compareAndSet(KeyEntry.reservation(entry), ticket, NONE);
  }

  /** A pulse in the future is from before a reboot, or an earlier release's with an offset. */
  private boolean hasLapsed(int entry) {
    long pulse = words.get(KeyEntry.pulse(entry));
    long age = file.host().nanoTime() - clockOffset - pulse;
    return age > tuning.stallNanos() || age < -tuning.stallNanos();
  }

  private boolean hasLiveMember(long ticket) {
    int slot = KeyTicket.member(ticket);
    return slot >= 0 && slot < file.layout().capacity() && recovery.hasLiveTenant(slot);
  }
}

package io.shmlock.internal.keys;

import static io.shmlock.internal.keys.Attempt.BEING_READ;
import static io.shmlock.internal.keys.Attempt.BUSY;
import static io.shmlock.internal.keys.Attempt.FULL;
import static io.shmlock.internal.keys.Attempt.TAKEN;
import static io.shmlock.internal.keys.Key.NO_ENTRY;

import io.shmlock.internal.events.Events;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Host;
import io.shmlock.layout.KeyEntry;
import io.shmlock.layout.KeyTicket;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Words;
import java.util.function.Supplier;

/**
 * One thread's wait for a key. It spins briefly, joins its member's line for the key, and at the
 * front of that sleeps on the entry's bell. It looks for the dead once a slice.
 *
 * <p>A writer does not take the gate until the readers are gone. It keeps new ones out with a
 * reservation, so a writer that stops while it waits blocks nobody for long.
 */
final class KeyWait implements Supplier<Object> {
  /** A writer's look at the bell can pass its store to the gate. No store buffer outlasts this. */
  private static final long SECOND_LOOK_NANOS = 1_000_000;

  final Wait wait;

  private final Keys keys;
  private final Words words;
  private final Attempt attempt;
  private final KeyBarging barging;
  private final Lines.Place place = new Lines.Place();

  private long ticket = KeyTicket.NONE;

  /** The entry that may have this thread's reservation. */
  private int reserved = NO_ENTRY;

  KeyWait(Keys keys, Attempt attempt) {
    this.keys = keys;
    this.words = keys.file.words();
    this.attempt = attempt;
    this.wait = new Wait(keys.file.host()).on(this);
    this.barging = new KeyBarging(words, wait);
  }

  /** Carries out the wait that has begun. {@link #end} must follow, even if it throws. */
  int run(Key key, boolean reader, long passages) {
    barging.waitBegan(attempt.busy, passages);
    int outcome = spin(key, reader);
    if (!isOver(outcome)) {
      outcome = queue(key, reader);
    }
    barging.waitEnded(outcome == BUSY);
    return outcome;
  }

  /** Gives up the reservation and the place in the line. It can be repeated. */
  void end(boolean fileIsIntact) {
    if (fileIsIntact) {
      withdraw();
    }
    reserved = NO_ENTRY;
    keys.lines.leave(place, fileIsIntact);
    wait.end();
  }

  /** What a thread dump shows. The keys of a table share it, so it has no owner. */
  @Override
  public Object get() {
    return keys.owners.blocker(false);
  }

  private int spin(Key key, boolean reader) {
    int looks = wait.pace().isStrict() ? 0 : wait.pace().tuning().gateLooks();
    int outcome = BUSY;
    for (int look = 1; look <= looks && !isOver(outcome) && !wait.shouldGiveUp(); look++) {
      if (wait.elapsed() >= wait.pace().stayNanos()) {
        break; // Only the first of a line can reserve the key.
      }
      barging.pauseBefore(look);
      outcome = attempt.run(key, reader, true, KeyTicket.NONE, false);
    }
    return outcome;
  }

  private int queue(Key key, boolean reader) {
    Object began = Events.waitBegan();
    ticket = keys.reservations.ticket(wait.start(), keys.parts.slot(), reader);
    keys.lines.join(place, key, wait.start());
    while (!place.isFirst() && !wait.shouldGiveUp()) {
      if (!wait.spin()) {
        wait.park(Wait.FOREVER);
      }
    }
    int outcome = watch(key, reader);
    if (outcome == BUSY) {
      words.getAndAdd(MemberRecord.aborts(keys.parts.slot()), 1);
      Events.aborted(keys.file.name(), wait.elapsed());
    }
    Events.waitEnded(began, keys.file.name(), outcome == TAKEN);
    return outcome;
  }

  private int watch(Key key, boolean reader) {
    long firstSince = wait.elapsed();
    int armedAt = NO_ENTRY;
    long armed = 0;
    long armedSince = 0;
    boolean probed = false;
    boolean probe = false;
    wait.renewSpins();
    while (true) {
      boolean last = wait.shouldGiveUp();
      if (last && (!wait.hasTimedOut() || wait.hasFailed())) {
        return BUSY;
      }
      int outcome = attempt.run(key, reader, true, ticket, last || probe || wait.isPatrolDue());
      if (isOver(outcome) || last) {
        return isOver(outcome) ? outcome : BUSY;
      }
      int entry = attempt.busy;
      if (entry != reserved) {
        withdraw();
      }
      long now = wait.elapsed();
      long patienceLeft = wait.pace().patienceNanos() - (now - firstSince);
      if (patienceLeft <= 0 || outcome == BEING_READ) {
        reserved = entry;
        keys.reservations.reserve(entry, ticket, wait.start() + now);
      }
      probe = false;
      if (wait.spin()) {
        continue;
      }
      int bell = KeyEntry.bell(entry);
      long seen = words.get(bell);
      if (entry != armedAt || seen != armed) {
        // The try that follows sees every release that has missed the flag, or will at a second
        // look.
        armed = seen | KeyEntry.SLEEPERS;
        boolean set =
            GateWord.has(seen, KeyEntry.SLEEPERS) || words.compareAndSet(bell, seen, armed);
        armedAt = set ? entry : NO_ENTRY;
        armedSince = now;
        // A holder that died long ago should not cost a slice of sleep.
        probe = !probed;
        probed = true;
      } else {
        long limit = now - armedSince < SECOND_LOOK_NANOS ? SECOND_LOOK_NANOS : Wait.FOREVER;
        wait.sleep(
            bell,
            (int) armed,
            Host.EVERYONE,
            patienceLeft > 0 ? Math.min(limit, patienceLeft) : limit);
      }
    }
  }

  /** Those whom the reservation has held back need a look, unless this thread now has the gate. */
  private void withdraw() {
    if (reserved != NO_ENTRY) {
      keys.reservations.withdraw(reserved, ticket);
      if (!keys.entries.names(reserved, attempt.identity)) {
        keys.entries.ring(reserved);
      }
      reserved = NO_ENTRY;
    }
  }

  private static boolean isOver(int outcome) {
    return outcome == TAKEN || outcome == FULL;
  }
}

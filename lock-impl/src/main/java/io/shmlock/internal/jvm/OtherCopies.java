package io.shmlock.internal.jvm;

import io.shmlock.internal.copies.Card;
import io.shmlock.internal.copies.Membership;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The locks that other copies of the library have open in this JVM. Their threads call in with
 * their own monitors held, so nothing that takes a monitor is called under this one.
 */
final class OtherCopies {
  private final Collection<OpenLock> ownLocks;
  private final Set<Card> cards = new HashSet<>();

  OtherCopies(Collection<OpenLock> ownLocks) {
    this.ownLocks = ownLocks;
  }

  synchronized void meet(Card card) {
    if (cards.add(card)) {
      linkTwinsOf(card);
    }
  }

  synchronized void linkTwinsOf(Membership membership) {
    for (OpenLock lock : ownLocks) {
      if (lock.membership.isTwinOf(membership)) {
        lock.twins.set(cards.stream().filter(membership::isTwinOf).toList());
      }
    }
  }

  /** Lets go of the locks that were closed, and so of their class loaders. Returns the rest. */
  synchronized List<Card> stillOpen() {
    for (Card card : List.copyOf(cards)) {
      if (!card.isOpen()) {
        cards.remove(card);
        linkTwinsOf(card);
      }
    }
    return List.copyOf(cards);
  }

  synchronized void forgetAll() {
    cards.clear();
  }
}

package io.shmlock.internal.jvm;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.membership.Tokens;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Seats threads as they first come, and clears up after those that have ended. It is called under
 * the lock's monitor.
 */
final class Seating {
  /** Leaves tokens for the other members when one has a large pool of threads. */
  private static final int MOST_TOKENS = 16;

  private final SharedFile file;
  private final Member member;
  private final Recovery recovery;
  private final Turnstile turnstile;
  private final Seats seats;
  private final Tokens tokens;
  private final List<Seat> withTokens = new ArrayList<>();

  Seating(SharedFile file, Member member, Recovery recovery, Turnstile turnstile, Seats seats) {
    this.file = file;
    this.member = member;
    this.recovery = recovery;
    this.turnstile = turnstile;
    this.seats = seats;
    this.tokens = new Tokens(file, member);
  }

  Seat seatCurrentThread() {
    Thread thread = Thread.currentThread();
    long identity = member.identity();
    if (!Threads.isVirtual(thread)) {
      clearUpEndedThreads();
      if (withTokens.size() < MOST_TOKENS) {
        identity = tokens.bind();
      }
    }
    Seat seat = new Seat(thread, identity, GateWord.free(file.fileId()), new Wait(file.host()));
    seats.add(seat);
    if (seat.hasToken()) {
      withTokens.add(seat);
    }
    return seat;
  }

  void clearUpEndedThreads() {
    evictEndedHolder();
    for (Iterator<Seat> each = withTokens.iterator(); each.hasNext(); ) {
      Seat seat = each.next();
      if (!seat.thread.isAlive()) {
        evictIfHolding(seat);
        each.remove();
        tokens.unbind(seat.identity);
      }
    }
  }

  /** Frees the lock if a thread of this JVM ended while it held it. */
  void evictEndedHolder() {
    Seat seat = turnstile.lastHolder;
    if (seat != null && !seat.thread.isAlive()) {
      evictIfHolding(seat);
    }
  }

  /** Gives back all tokens. No seat may be used again. */
  void unbindAll() {
    withTokens.forEach(seat -> tokens.unbind(seat.identity));
    withTokens.clear();
  }

  /**
   * Threads without tokens share one identity, so a second eviction could hit a live holder. The
   * monitor and the cleared state make it happen once. Nobody else evicts that identity while this
   * process lives.
   */
  private void evictIfHolding(Seat ended) {
    int holds = ended.observedState();
    if (holds > 0) {
      ended.publishState(Seat.IDLE);
      try {
        recovery.evict(ended.identity);
      } catch (StackOverflowError notEvicted) {
        ended.state = holds;
        throw notEvicted;
      }
    }
  }
}

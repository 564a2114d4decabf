package io.shmlock.internal.jvm;

import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Words;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads of this JVM that wait for the lock, first come first served. The first climbs the
 * tree for them. A ReentrantLock would not do: a thread that polls an abort signal would lose its
 * place at each poll.
 */
final class Line {
  private final Words words;
  private final int member;

  /** Written under this monitor. */
  private volatile @Nullable Seat first;

  private @Nullable Seat last;
  private int length;

  Line(Words words, int member) {
    this.words = words;
    this.member = member;
  }

  boolean isEmpty() {
    return first == null;
  }

  synchronized void join(Seat seat) {
    leave(seat);
    Seat ahead = last;
    seat.ahead = ahead;
    last = seat;
    length++;
    if (ahead == null) {
      first = seat;
    } else {
      ahead.behind = seat;
    }
    publish();
  }

  /** Returns false if the wait was given up before the seat came first. */
  boolean awaitTurn(Seat seat) {
    Wait wait = seat.wait;
    while (first != seat) {
      if (wait.shouldGiveUp()) {
        return false;
      }
      if (!wait.spin()) {
        wait.park(Wait.FOREVER);
      }
    }
    return true;
  }

  /** Does nothing if the seat is not in the line. */
  void leave(Seat seat) {
    Seat next = unlink(seat);
    if (next != null) {
      LockSupport.unpark(next.thread);
    }
  }

  /** Keeps the line moving if a thread's stack overflowed as it left. */
  synchronized void mend() {
    Seat seat = first;
    if (seat == null) {
      return;
    }
    if (seat.observedState() != Seat.IDLE && seat.thread.isAlive()) {
      if (LockSupport.getBlocker(seat.thread) == seat.wait) {
        LockSupport.unpark(seat.thread);
      }
    } else {
      leave(seat);
    }
  }

  /** Cuts short the poll of a virtual thread, which no futex wakes. */
  void nudgeFirst() {
    Thread thread = virtualFirst();
    if (thread != null) {
      LockSupport.unpark(thread);
    }
  }

  /** The first thread, if it is a virtual one. */
  @Nullable Thread virtualFirst() {
    Seat seat = first;
    return seat != null && Threads.isVirtual(seat.thread) ? seat.thread : null;
  }

  /** Returns the seat that has come first by this, if any. */
  private synchronized @Nullable Seat unlink(Seat seat) {
    Seat ahead = seat.ahead;
    Seat behind = seat.behind;
    if (ahead == null && first != seat) {
      return null;
    }
    seat.ahead = null;
    seat.behind = null;
    length--;
    if (behind == null) {
      last = ahead;
    } else {
      behind.ahead = ahead;
    }
    if (ahead == null) {
      first = behind;
    } else {
      ahead.behind = behind;
    }
    publish();
    return ahead == null ? behind : null;
  }

  private void publish() {
    Seat seat = first;
    if (seat != null) {
      words.setRelease(MemberRecord.waitingSince(member), seat.wait.start());
      words.setRelease(MemberRecord.waitingThreadId(member), seat.thread.getId());
    }
    words.setRelease(MemberRecord.waitingThreads(member), length);
  }
}

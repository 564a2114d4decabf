package io.shmlock.internal.jvm;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds a thread's seat in a few loads. Unlike a ThreadLocal it can be listed, and leaves nothing
 * behind in the threads when the lock is closed.
 *
 * <p>The table is open-addressed and at most half full. A thread adds its own seat, and slots are
 * only ever filled, so {@link #find} needs no lock. It may miss the new seat of another thread. The
 * rest is called under the lock's monitor.
 */
final class Seats {
  private static final int MIN_LENGTH = 16;

  /** A rebuilt table is at most a quarter full, so that rebuilds are rare. */
  private static final int SPARSENESS = 4;

  private volatile @Nullable Seat[] table = new Seat[MIN_LENGTH];
  private int size;

  @Nullable Seat find(Thread thread) {
    @Nullable Seat[] seats = table;
    int mask = seats.length - 1;
    for (int index = homeOf(thread, mask); ; index = (index + 1) & mask) {
      // Read once: a gap may be another thread's seat a moment later.
      Seat seat = seats[index];
      if (seat == null || seat.thread == thread) {
        return seat;
      }
    }
  }

  void add(Seat seat) {
    if (2 * (size + 1) > table.length) {
      dropEnded();
    }
    insert(seat, table);
    size++;
  }

  List<Seat> all() {
    List<Seat> all = new ArrayList<>(size);
    for (Seat seat : table) {
      if (seat != null) {
        all.add(seat);
      }
    }
    return all;
  }

  /** Tells whether a live thread is using the file. */
  boolean anyBusy() {
    for (Seat seat : table) {
      if (seat != null && seat.observedState() != Seat.IDLE && seat.thread.isAlive()) {
        return true;
      }
    }
    return false;
  }

  private void dropEnded() {
    List<Seat> live = all();
    live.removeIf(seat -> !seat.thread.isAlive());
    int length = MIN_LENGTH;
    while (length < SPARSENESS * live.size()) {
      length *= 2;
    }
    @Nullable Seat[] seats = new Seat[length];
    for (Seat seat : live) {
      insert(seat, seats);
    }
    size = live.size();
    table = seats;
  }

  private static void insert(Seat seat, @Nullable Seat[] seats) {
    int mask = seats.length - 1;
    int index = homeOf(seat.thread, mask);
    while (seats[index] != null) {
      index = (index + 1) & mask;
    }
    seats[index] = seat;
  }

  private static int homeOf(Thread thread, int mask) {
    return (int) thread.getId() & mask;
  }
}

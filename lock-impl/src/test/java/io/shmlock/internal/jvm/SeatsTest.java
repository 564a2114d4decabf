package io.shmlock.internal.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SeatsTest {
  private static final int LOOKS = 2_000_000;

  private final HeapFile host = new HeapFile(2);
  private final AtomicLong tablesFilled = new AtomicLong();
  private volatile Seats seats = new Seats();

  /** All of these hash to one slot. */
  private static final class Namesake extends Thread {
    @Override
    public long getId() {
      return 1;
    }
  }

  @Test
  void threadsThatHashAlikeEachFindTheirOwnSeat() {
    List<Seat> all = namesakes();
    all.forEach(seats::add);

    assertThat(all).allSatisfy(seat -> assertThat(seats.find(seat.thread)).isSameAs(seat));
    assertThat(seats.find(new Namesake())).isNull();
  }

  @Test
  void aNewcomerIsNeverGivenTheSeatThatFillsItsGapMeanwhile() {
    List<Seat> others = namesakes();
    CompletableFuture<Integer> strangersSeats = CompletableFuture.supplyAsync(this::lookOften);

    while (!strangersSeats.isDone()) {
      seats = new Seats();
      others.forEach(seats::add);
      tablesFilled.incrementAndGet();
    }

    assertThat(strangersSeats.join()).isZero();
  }

  private int lookOften() {
    Thread newcomer = new Namesake();
    int found = 0;
    for (long look = 0; look < LOOKS || tablesFilled.get() < LOOKS / 10; look++) {
      if (seats.find(newcomer) != null) {
        found++;
      }
    }
    return found;
  }

  private List<Seat> namesakes() {
    long identity = GateWord.identity(0, 1, GateWord.NO_TOKEN);
    return Stream.generate(() -> new Seat(new Namesake(), identity, 0, new Wait(host)))
        .limit(4)
        .toList();
  }
}

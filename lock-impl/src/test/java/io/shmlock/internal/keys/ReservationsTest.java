package io.shmlock.internal.keys;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.layout.KeyTicket;
import io.shmlock.layout.TokenRecord;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReservationsTest {
  /** Any page that is all zeros serves as an entry. */
  private static final int ENTRY = TokenRecord.page(0);

  private static final long MILLISECOND = TimeUnit.MILLISECONDS.toNanos(1);

  private final HeapFile heap = new HeapFile(2);

  @ParameterizedTest
  @ValueSource(longs = {0, 1000, -1000})
  void aReservationHoldsAndLapsesAlikeInEveryTimeNamespace(long secondsApart) {
    long writersOffset = TimeUnit.SECONDS.toNanos(2000);
    long readersOffset = writersOffset + TimeUnit.SECONDS.toNanos(secondsApart);
    Reservations writer = inNamespace(writersOffset);
    Reservations reader = inNamespace(readersOffset);

    heap.now = writersOffset;
    writer.reserve(ENTRY, writer.ticket(heap.now, 0, false), heap.now);

    heap.now = readersOffset + 10 * MILLISECOND;
    assertThat(reader.holdsBack(ENTRY, reader.ticket(heap.now, 1, true), true, false)).isTrue();
    assertThat(reader.holdsBack(ENTRY, KeyTicket.NONE, true, false)).isTrue();
    heap.now = readersOffset + 100 * MILLISECOND;
    assertThat(reader.holdsBack(ENTRY, KeyTicket.NONE, true, false)).isFalse();
  }

  private Reservations inNamespace(long offset) {
    heap.clockOffset = offset;
    return new Reservations(heap.file, new Recovery(heap.file, new Gate(heap.file)));
  }
}

package io.shmlock.layout.os;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class BareCallTest {
  private static final int[] NUMBERS = {7, -7, Integer.MAX_VALUE, Integer.MIN_VALUE};
  private static final int ROOM = 16;
  private static final int LENGTH = ROOM * NUMBERS.length;

  private final long texts = Mapping.privateMemory(LENGTH);
  private final BareCall atoi = Objects.requireNonNull(NativeAccess.bare("atoi"));

  @AfterEach
  void unmap() {
    Libc.munmap(texts, LENGTH);
  }

  @Test
  void threadsThatCallAtOnceEachGetTheResultForTheirOwnArgument() {
    for (int i = 0; i < NUMBERS.length; i++) {
      NativeAccess.view(text(i), ROOM).put(Integer.toString(NUMBERS[i]).getBytes(US_ASCII));
    }

    long wrong =
        IntStream.range(0, 400_000)
            .parallel()
            .map(call -> call % NUMBERS.length)
            .filter(i -> atoi.call(text(i)) != NUMBERS[i])
            .count();

    assertThat(wrong).isZero();
  }

  private long text(int index) {
    return texts + (long) index * ROOM;
  }
}

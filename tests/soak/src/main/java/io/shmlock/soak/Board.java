package io.shmlock.soak;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** The witness's words, in a mapped file of their own. It shares no code with the lock. */
@SuppressWarnings("EnumOrdinal") // Every process runs the same build.
final class Board {
  static final int SEATS = 256;

  /** The words of the whole soak. */
  enum Word {
    /** Who is inside the lock. */
    OCCUPANT,
    PASSAGES,
    /** 1 from before a kill that may hit the holder until the first passage after it. */
    KILL_UNDER_WAY,
    DEATHS_REPORTED,
    THREADS,
    THREADS_ENDED_INSIDE,
    CLOSES,
    /** The journal's size as the last holder left or found it. */
    JOURNAL_SIZE,
    WRITES_CUT_SHORT,
    /** 1 while a letter waits to be taken. */
    LETTER,
    LETTERS_AWAITED,
    MOOD,
    /** 1 between faults, while the workers go slowly and leave the cores to JVMs that start. */
    LULL,
    /** The serial number of the first worker to fail. Later failures may only follow from it. */
    FIRST_TO_FAIL,
    FINISHED
  }

  /** The words of each seat. A seat's successive workers have rising serial numbers. */
  enum SeatWord {
    /** The highest serial number that has been, or is about to be, killed. */
    DOOMED,
    /** The serial number of a worker while it awaits a letter. */
    AWAITING,
    SHIFTS
  }

  private static final VarHandle LONGS =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());
  private static final int LINE = 128;
  private static final int FIRST_SEAT = Word.values().length * LINE;

  private final ByteBuffer memory;

  Board(Path directory) throws IOException {
    try (FileChannel file = FileChannel.open(directory.resolve("board"), CREATE, READ, WRITE)) {
      memory = file.map(FileChannel.MapMode.READ_WRITE, 0, FIRST_SEAT + SEATS * LINE);
    }
  }

  long get(Word word) {
    return (long) LONGS.getVolatile(memory, offset(word));
  }

  void set(Word word, long value) {
    LONGS.setVolatile(memory, offset(word), value);
  }

  long swap(Word word, long value) {
    return (long) LONGS.getAndSet(memory, offset(word), value);
  }

  void setIfZero(Word word, long value) {
    LONGS.compareAndSet(memory, offset(word), 0L, value);
  }

  void increment(Word word) {
    LONGS.getAndAdd(memory, offset(word), 1L);
  }

  long get(SeatWord word, int seat) {
    return (long) LONGS.getVolatile(memory, offset(word, seat));
  }

  void set(SeatWord word, int seat, long value) {
    LONGS.setVolatile(memory, offset(word, seat), value);
  }

  Mood mood() {
    return Mood.values()[(int) get(Word.MOOD)];
  }

  void setMood(Mood mood) {
    set(Word.MOOD, mood.ordinal());
  }

  private static int offset(Word word) {
    return word.ordinal() * LINE;
  }

  private static int offset(SeatWord word, int seat) {
    return FIRST_SEAT + seat * LINE + word.ordinal() * Long.BYTES;
  }
}

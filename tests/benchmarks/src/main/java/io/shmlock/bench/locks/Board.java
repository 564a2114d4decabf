package io.shmlock.bench.locks;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.agrona.BufferUtil;
import org.agrona.UnsafeApi;

/**
 * The page that the processes of one trial share. It has the data that the lock guards, the words
 * by which they keep step, and the lock itself for peers that have no file of their own.
 */
public final class Board implements AutoCloseable {
  public static final int BYTES = 4096;
  private static final int SPACING = 128;

  /** The words, which lie far enough apart never to share a cache line. */
  public enum Word {
    /** The ordinal of a {@link Phase}. The coordinator writes it. */
    PHASE,
    /** Each holder adds one, not atomically, so two holders at once lose a count. */
    COUNTER,
    /** When the timetable of hand-offs begins. */
    START,
    /** The last turn for which a taker has asked. */
    ASKED,
    /** The last turn that a giver has released. */
    RELEASED,
    /** When that was. */
    RELEASED_AT,
    /** The last turn in which a taker has entered. */
    ENTERED,
    /** The spin lock or the pthread mutex. */
    PEER_LOCK;

    @SuppressWarnings("EnumOrdinal") // Both sides come from one build.
    public int offset() {
      return ordinal() * SPACING;
    }
  }

  /** The phases of a contended trial. */
  public enum Phase {
    LEAD_IN,
    WINDOW,
    OVER;

    @SuppressWarnings("EnumOrdinal") // Both sides come from one build.
    public long code() {
      return ordinal();
    }
  }

  private final MappedByteBuffer mapping;
  private final long address;
  private final Path lockFile;

  /** Maps a trial's board, and creates it if it is absent. */
  public Board(Path directory, long trial) throws IOException {
    try (FileChannel file = FileChannel.open(fileOf(directory, trial), CREATE, READ, WRITE)) {
      mapping = file.map(FileChannel.MapMode.READ_WRITE, 0, BYTES);
    }
    address = BufferUtil.address(mapping);
    lockFile = directory.resolve(trial + ".lock");
  }

  public static Path fileOf(Path directory, long trial) {
    return directory.resolve(trial + ".board");
  }

  /** The file for a lock that needs one. */
  public Path lockFile() {
    return lockFile;
  }

  /** The address of a word, for loops that cannot afford to look it up. */
  public long addressOf(Word word) {
    return address + word.offset();
  }

  public long get(Word word) {
    return read(addressOf(word));
  }

  public void set(Word word, long value) {
    write(addressOf(word), value);
  }

  public static long read(long address) {
    return UnsafeApi.getLongAcquire(null, address);
  }

  public static void write(long address, long value) {
    UnsafeApi.putLongRelease(null, address, value);
  }

  @Override
  public void close() {
    BufferUtil.free(mapping);
  }
}

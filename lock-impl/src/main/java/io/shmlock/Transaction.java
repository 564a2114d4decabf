package io.shmlock;

import io.shmlock.internal.data.AgronaCopy;
import io.shmlock.internal.data.Store;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.layout.Bytes;
import io.shmlock.layout.DataRegion;
import io.shmlock.layout.file.Faults;
import io.shmlock.layout.file.LockFile;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Changes to a {@link SharedMemory} that take effect together, or not at all.
 *
 * <pre>{@code
 * try (Transaction tx = bank.begin()) {
 *   tx.putLong(from, tx.getLong(from) - 7);
 *   tx.putLong(to, tx.getLong(to) + 7);
 *   tx.commit();
 * }
 * }</pre>
 *
 * <p>It holds the file's lock until {@link #commit} or {@link #close}, and belongs to the thread
 * that began it. Its gets see its puts, and nobody else does before the commit. If its thread or
 * process ends first, nothing has happened.
 *
 * <p>A put is checked as a {@linkplain MemoryView get} is. One that is refused changes nothing, and
 * the transaction can go on.
 */
public final class Transaction extends MemoryView implements AutoCloseable {
  private final Ownership own;

  /** The log's count. */
  private long logged;

  /** How many puts that take several steps have begun and not finished. */
  private int torn;

  /** Whether a put's source may be mapped from a file, whose truncation the JVM reports late. */
  private boolean offHeap;

  Transaction(DataAccess memory, Ownership own, long version, long base) {
    super(memory, version, base);
    this.own = own;
  }

  /**
   * Writes eight bytes.
   *
   * @param offset where they start
   * @param value their value
   */
  public void putLong(long offset, long value) {
    long at = locate(offset, Long.BYTES);
    log(offset, Long.BYTES);
    bytes.putLong(at, value);
  }

  /**
   * Writes four bytes.
   *
   * @param offset where they start
   * @param value their value
   */
  public void putInt(long offset, int value) {
    long at = locate(offset, Integer.BYTES);
    log(offset, Integer.BYTES);
    bytes.putInt(at, value);
  }

  /**
   * Writes eight bytes.
   *
   * @param offset where they start
   * @param value their value
   */
  public void putDouble(long offset, double value) {
    putLong(offset, Double.doubleToRawLongBits(value));
  }

  /**
   * Writes all of an array.
   *
   * @param offset where the range starts in the data
   * @param source the array
   */
  public void putBytes(long offset, byte[] source) {
    putBytes(offset, source, 0, source.length);
  }

  /**
   * Writes a range of an array.
   *
   * @param offset where the range starts in the data
   * @param source the array
   * @param index where the range starts in the array
   * @param length how many bytes it has
   */
  public void putBytes(long offset, byte[] source, int index, int length) {
    long at = locate(offset, length);
    Objects.checkFromIndexSize(index, length, source.length);
    log(offset, length);
    bytes.put(at, source, index, length);
  }

  /**
   * Fills a buffer from its position to its limit, and moves the position there. A read has no such
   * get, since its function would find the buffer full if it ran again.
   *
   * @param offset where the range starts in the data
   * @param target the buffer
   */
  public void getBytes(long offset, ByteBuffer target) {
    getBytes(offset, target, target.position(), target.remaining());
    target.position(target.limit());
  }

  /**
   * Writes a buffer from its position to its limit, and moves the position there.
   *
   * @param offset where the range starts in the data
   * @param source the buffer
   */
  public void putBytes(long offset, ByteBuffer source) {
    putBytes(offset, source, source.position(), source.remaining());
    source.position(source.limit());
  }

  /**
   * Writes a range of a buffer, whose position stays as it is.
   *
   * @param offset where the range starts in the data
   * @param source the buffer
   * @param index where the range starts in the buffer
   * @param length how many bytes it has
   */
  public void putBytes(long offset, ByteBuffer source, int index, int length) {
    long at = locate(offset, length);
    Objects.checkFromIndexSize(index, length, source.limit());
    log(offset, length);
    offHeap |= source.isDirect();
    torn++;
    bytes.put(at, source, index, length);
    torn--;
  }

  /**
   * Writes a range of an Agrona buffer. If the buffer throws halfway, there can be no commit.
   *
   * @param offset where the range starts in the data
   * @param source the buffer
   * @param index where the range starts in the buffer
   * @param length how many bytes it has
   */
  @SuppressWarnings("exports") // Whoever has such a buffer reads Agrona already.
  public void putBytes(long offset, DirectBuffer source, int index, int length) {
    long at = locate(offset, length);
    Objects.checkFromIndexSize(index, length, source.capacity());
    log(offset, length);
    offHeap |= source.byteArray() == null;
    torn++;
    AgronaCopy.put(bytes, at, source, index, length);
    torn--;
  }

  /**
   * Makes all puts take effect at once, ends the transaction and frees the lock. If it returns, no
   * kill can undo them. If it throws, even for lack of stack or heap, none has taken effect, unless
   * the file is damaged, or the error is the JVM's late report of an access to any truncated
   * mapping, which is an {@link InternalError}.
   *
   * @throws IllegalStateException if the transaction has ended, belongs to another thread, or has a
   *     put that failed halfway
   */
  public void commit() {
    end(true);
  }

  /**
   * Undoes all puts and frees the lock. After a commit or a close, it does nothing.
   *
   * @throws IllegalStateException if the transaction is open and belongs to another thread
   */
  @Override
  public void close() {
    // Java 17 inlines a call in a catch block that has never run only if it is as short as this.
    end(false);
  }

  private void log(long offset, int length) {
    try {
      if (length > 0) {
        logged = store.log(bytes, logged, offset, length);
      }
    } catch (InternalError fault) {
      throw memory.explain(fault);
    }
  }

  /** Whatever is thrown, the hold is gone after this, and the next holder mends what is left. */
  private void end(boolean commits) {
    // Aborts are too rare for their calls to be inlined, so none here is given this object.
    Thread owner = thread;
    if (owner != Thread.currentThread()) {
      if (owner == null && !commits) {
        return;
      }
      throw DataFailures.misuse(memory, "transaction", owner);
    }
    if (commits && (torn != 0 || (offHeap && Faults.takePending()))) {
      torn = 1;
      throw DataFailures.tornPut(memory.lock.path());
    }
    thread = null;
    Error afterCommit = null;
    try {
      afterCommit = finish(memory, own, version, base, logged, commits);
      if (afterCommit != null) {
        throw afterCommit;
      }
    } catch (Throwable thrown) {
      if (own.state > 0) {
        own.state = Ownership.ABANDONED;
        own.backlog.pending = true;
      }
      try {
        memory.lock.handle.recoverFrom(thrown);
      } catch (Error again) {
        // The thread's next call frees the lock, or else the janitor does.
      }
      // A caller that is told of a lack of stack or heap must be able to try again.
      if (afterCommit == null || thrown instanceof InternalError) {
        throw thrown;
      }
    }
  }

  /**
   * Commits or not, makes the copies equal, and frees the lock. Returns an Error that came late.
   */
  private static @Nullable Error finish(
      DataAccess memory, Ownership own, long version, long written, long logged, boolean commits) {
    Store store = memory.store;
    Bytes bytes = memory.bytes;
    if (!store.isStill(bytes, version)) {
      throw memory.damage();
    }
    long last = version;
    long from = store.other(written);
    long to = written;
    if (commits && logged != 0) {
      last = DataRegion.nextVersion(version);
      to = from;
      from = written;
      store.publish(bytes, last);
    }
    memory.expected = last;
    try {
      store.mend(bytes, from, to, logged);
      if (!own.tryReleaseIdle(LockFile.constant(memory.words))) {
        memory.release(OutOfLine.DEPTH);
      }
      return null;
    } catch (Error thrown) {
      if (last == version) {
        throw thrown;
      }
      return thrown;
    }
  }
}

package io.shmlock.examples.queue;

import static java.nio.channels.FileChannel.MapMode.READ_WRITE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.concurrent.locks.Condition;

/**
 * A bounded blocking queue of longs for any number of producer and consumer JVMs.
 *
 * <p>An operation takes effect in its last write, which moves one count, so a process that is
 * killed leaves nothing to repair. If it had yet to signal, its death wakes the waiters. A consumer
 * that is killed loses the value that it had taken.
 */
public final class SharedQueue implements AutoCloseable {
  /** How many values the queue holds. */
  public static final int CAPACITY = 16;

  private static final int PUT_COUNT = 0;
  private static final int TAKE_COUNT = PUT_COUNT + Long.BYTES;
  private static final int SLOTS = TAKE_COUNT + Long.BYTES;
  private static final VarHandle LONG =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());

  private final ByteBuffer ring;
  private final SharedLock lock;
  private final Condition notFull;
  private final Condition notEmpty;

  /** Opens the queue in a directory, and creates its files if they are absent. */
  public SharedQueue(Path directory) throws IOException {
    try (FileChannel file = FileChannel.open(directory.resolve("queue"), CREATE, READ, WRITE)) {
      ring = file.map(READ_WRITE, 0, SLOTS + CAPACITY * Long.BYTES).order(ByteOrder.nativeOrder());
    }
    LockOptions options = LockOptions.defaults().withOwnerDeathHandler(SharedLock::markConsistent);
    lock = SharedLock.open(directory.resolve("queue.lock"), options);
    notFull = lock.condition("not-full");
    notEmpty = lock.condition("not-empty");
  }

  /** Adds a value, waiting for room. */
  public void put(long value) throws InterruptedException {
    lock.lockInterruptibly();
    try {
      while (size() == CAPACITY) {
        notFull.await();
      }
      long count = ring.getLong(PUT_COUNT);
      ring.putLong(slot(count), value);
      LONG.setRelease(ring, PUT_COUNT, count + 1); // A plain write could overtake the value's.
      notEmpty.signal();
    } finally {
      lock.unlock();
    }
  }

  /** Removes the oldest value, waiting for one. */
  public long take() throws InterruptedException {
    lock.lockInterruptibly();
    try {
      while (size() == 0) {
        notEmpty.await();
      }
      long count = ring.getLong(TAKE_COUNT);
      long value = ring.getLong(slot(count));
      LONG.setRelease(ring, TAKE_COUNT, count + 1);
      notFull.signal();
      return value;
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void close() {
    lock.close();
  }

  private long size() {
    return ring.getLong(PUT_COUNT) - ring.getLong(TAKE_COUNT);
  }

  private static int slot(long count) {
    return SLOTS + (int) (count % CAPACITY) * Long.BYTES;
  }
}

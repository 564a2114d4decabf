package io.shmlock.process.puppet;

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
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;

/**
 * A count in a mapped file that only the lock protects: it is read and written plainly, with a
 * yield in between now and then. Beside it is a flag by which the test stops the counting.
 */
public final class Counter {
  private static final VarHandle LONGS =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());
  private static final int COUNT = 0;
  private static final int LAST_PID = 8;
  private static final int HAND_OVERS = 16;
  private static final int STOPPED = 128;
  private static final int LENGTH = 256;
  private static final int PASSAGES_PER_YIELD = 16;

  private final long pid = ProcessHandle.current().pid();
  private final ByteBuffer memory;

  private Counter(ByteBuffer memory) {
    this.memory = memory.order(ByteOrder.nativeOrder());
  }

  /** The counter that belongs to a lock file. */
  public static Counter beside(Path lockFile) throws IOException {
    Path path = lockFile.resolveSibling("counter");
    try (FileChannel file = FileChannel.open(path, CREATE, READ, WRITE)) {
      return new Counter(file.map(FileChannel.MapMode.READ_WRITE, 0, LENGTH));
    }
  }

  /** Only a holder calls it. */
  @SuppressWarnings("ThreadPriorityCheck") // The yield invites an intruder.
  void increment() {
    long before = memory.getLong(COUNT);
    if (ThreadLocalRandom.current().nextInt(PASSAGES_PER_YIELD) == 0) {
      Thread.yield();
    }
    memory.putLong(COUNT, before + 1);
    if (memory.getLong(LAST_PID) != pid) {
      memory.putLong(LAST_PID, pid);
      memory.putLong(HAND_OVERS, memory.getLong(HAND_OVERS) + 1);
    }
  }

  void incrementUnder(Lock lock) {
    lock.lock();
    try {
      increment();
    } finally {
      lock.unlock();
    }
  }

  public long value() {
    return (long) LONGS.getVolatile(memory, COUNT);
  }

  /** How often one process has counted after another. */
  public long handOvers() {
    return (long) LONGS.getVolatile(memory, HAND_OVERS);
  }

  public void stop() {
    LONGS.setVolatile(memory, STOPPED, 1L);
  }

  boolean isStopped() {
    return (long) LONGS.getVolatile(memory, STOPPED) != 0;
  }
}

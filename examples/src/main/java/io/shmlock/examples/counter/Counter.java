package io.shmlock.examples.counter;

import static java.nio.channels.FileChannel.MapMode.READ_WRITE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/**
 * Adds to a number in a mapped file. Start as many as you like: {@code Counter DIRECTORY TIMES}.
 */
public final class Counter {
  private Counter() {}

  public static void main(String[] args) throws IOException {
    Path directory = Path.of(args[0]);
    int times = Integer.parseInt(args[1]);
    // A holder that dies cannot leave one store half done, so there is nothing to repair.
    LockOptions options = LockOptions.defaults().withOwnerDeathHandler(SharedLock::markConsistent);

    try (SharedLock lock = SharedLock.open(directory.resolve("counter.lock"), options);
        FileChannel file = FileChannel.open(directory.resolve("counter"), CREATE, READ, WRITE)) {
      ByteBuffer counter = file.map(READ_WRITE, 0, Long.BYTES);
      long last = 0;
      for (int i = 0; i < times; i++) {
        lock.lock();
        try {
          // Plain reads and writes will do: the lock orders them, across processes too.
          last = counter.getLong(0) + 1;
          counter.putLong(0, last);
        } finally {
          lock.unlock();
        }
      }
      System.out.println("added " + times + " times, and left the counter at " + last);
    }
  }
}

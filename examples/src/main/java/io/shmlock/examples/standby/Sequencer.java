package io.shmlock.examples.standby;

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
import java.time.Instant;
import java.util.Scanner;

/**
 * A service of which one instance is active: {@code Sequencer DIRECTORY NAME}. It numbers the lines
 * of its input. Every instance runs the same code, and the one that holds the lock is the primary.
 *
 * <p>There is no heartbeat and no timeout, so there are never two primaries: one that is stopped or
 * in a long GC pause keeps the lock until somebody kills it.
 */
public final class Sequencer {
  /** Writes all eight bytes at once, so that a kill leaves the old number or the new. */
  private static final VarHandle LONG =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());

  private Sequencer() {}

  public static void main(String[] args) throws IOException {
    Path directory = Path.of(args[0]);
    LockOptions options = LockOptions.defaults().withLabel(args[1]);

    // Do all that is slow before the wait, so that the standby is hot.
    try (SharedLock lock = SharedLock.open(directory.resolve("primary.lock"), options);
        FileChannel file = FileChannel.open(directory.resolve("sequence"), CREATE, READ, WRITE);
        Scanner requests = new Scanner(System.in, "UTF-8")) {
      ByteBuffer sequence = file.map(READ_WRITE, 0, Long.BYTES);
      System.out.println("standing by at " + Instant.now());

      // The thread that serves must be the one that locks: if it ends, the lock passes on.
      lock.lock();
      try {
        Instant promoted = Instant.now();
        if (lock.previousOwnerDied()) {
          System.out.println("the last primary died");
          lock.markConsistent(); // One number cannot be half written. Repair richer state first.
        }
        System.out.println("primary since " + promoted);
        serve(requests, sequence);
      } finally {
        lock.unlock();
      }
    }
  }

  private static void serve(Scanner requests, ByteBuffer sequence) {
    while (requests.hasNextLine()) {
      String request = requests.nextLine();
      // Store, then answer: a death in between skips a number, and never repeats one.
      long number = (long) LONG.getAndAdd(sequence, 0, 1L) + 1;
      System.out.println("#" + number + " " + request);
    }
  }
}

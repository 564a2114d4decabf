package io.shmlock.process.puppet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shmlock.MemoryView;
import io.shmlock.SharedMemory;
import io.shmlock.Transaction;
import io.shmlock.harness.EndOfStack;
import io.shmlock.harness.VirtualThreads;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Scanner;
import java.util.concurrent.locks.LockSupport;

/** Counts up in data whose every word has the count: {@code DataPuppet FILE}. */
public final class DataPuppet {
  /** One put a word overflows the log, and one put for all does not. */
  public static final int SIZE = 8192;

  private final SharedMemory memory;

  private DataPuppet(SharedMemory memory) {
    this.memory = memory;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    try (SharedMemory memory = SharedMemory.open(Path.of(args[0]), SIZE);
        Scanner input = new Scanner(System.in, UTF_8)) {
      DataPuppet puppet = new DataPuppet(memory);
      while (input.hasNext()) {
        String command = input.next();
        switch (command) {
          case "add" -> increment(memory);
          case "spoil" -> memory.begin().putLong(Long.BYTES, -1);
          case "race" -> puppet.race();
          case "crowd" -> puppet.crowd(input.nextInt());
          case "overflow" -> puppet.overflow();
          default -> throw new IllegalArgumentException(command);
        }
        System.out.println("done " + command);
      }
    }
  }

  /** Returns the count, and throws if the words differ. */
  public static long countIn(MemoryView view) {
    long count = view.getLong(0);
    for (int at = 0; at < SIZE; at += Long.BYTES) {
      if (view.getLong(at) != count) {
        throw new IllegalStateException("the word at " + at + " is not " + count);
      }
    }
    return count;
  }

  /** Returns the count that it has committed. */
  public static long increment(SharedMemory memory) {
    try (Transaction tx = memory.begin()) {
      long next = countIn(tx) + 1;
      if (next % 2 == 0) {
        for (int at = 0; at < SIZE; at += Long.BYTES) {
          tx.putLong(at, next);
        }
      } else {
        ByteBuffer all = ByteBuffer.allocate(SIZE).order(ByteOrder.LITTLE_ENDIAN);
        while (all.hasRemaining()) {
          all.putLong(next);
        }
        tx.putBytes(0, all.flip());
      }
      tx.commit();
      return next;
    }
  }

  /** It reports some of its commits, once they have returned. */
  private void race() {
    while (true) {
      long count = increment(memory);
      if (count % 100 == 0) {
        System.out.println("committed " + count);
      }
    }
  }

  /** Each virtual thread leaves its carrier inside a transaction and inside a read. */
  private void crowd(int size) throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      threads.add(VirtualThreads.unstarted(this::visit));
    }
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
  }

  private void visit() {
    try (Transaction tx = memory.begin()) {
      tx.putLong(0, -1);
      LockSupport.parkNanos(1_000);
      tx.putLong(Long.BYTES, -1);
    }
    memory.readLong(
        view -> {
          LockSupport.parkNanos(1_000);
          return countIn(view);
        });
    increment(memory);
  }

  /** Commits at the {@link EndOfStack}. Exactly those that return must count. */
  private void overflow() throws IOException, InterruptedException {
    increment(memory);
    increment(memory);
    for (int sweep = 0; sweep < 20; sweep++) {
      for (EndOfStack end = new EndOfStack(); !end.isSwept(); ) {
        long before = memory.readLong(DataPuppet::countIn);
        boolean returned;
        try (Transaction tx = memory.begin()) {
          for (int at = 0; at < SIZE; at += Long.BYTES) {
            tx.putLong(at, before + 1);
          }
          returned = end.fits(tx::commit);
        }
        if (memory.readLong(DataPuppet::countIn) != before + (returned ? 1 : 0)) {
          throw new AssertionError("a commit " + (returned ? "was lost" : "threw, and counts"));
        }
      }
    }
  }
}

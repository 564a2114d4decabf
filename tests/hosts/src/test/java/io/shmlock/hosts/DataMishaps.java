package io.shmlock.hosts;

import io.shmlock.SharedMemory;
import io.shmlock.Transaction;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;

/** Takes the storage from under data, and prints the outcomes: {@code DataMishaps DIR MISHAP}. */
final class DataMishaps {
  static final int SIZE = 1 << 20;
  static final int WARM_UP = 20_000;

  private static final int RIVALS = 4;
  private static final int LAST = SIZE - Long.BYTES;

  /** Each runs its second argument at the moment when the file is to be cut. */
  static final List<BiConsumer<SharedMemory, Runnable>> CALLS =
      List.of(
          (memory, cut) -> {
            cut.run();
            memory.begin().close();
          },
          (memory, cut) -> {
            try (Transaction tx = memory.begin()) {
              cut.run();
              tx.putLong(LAST, 1);
              tx.commit();
            }
          },
          (memory, cut) -> {
            try (Transaction tx = memory.begin()) {
              tx.putLong(LAST, 1);
              cut.run();
              tx.commit();
            }
          },
          (memory, cut) -> {
            try (Transaction tx = memory.begin()) {
              cut.run();
              tx.getLong(LAST);
            }
          },
          (memory, cut) -> {
            cut.run();
            memory.readLong(view -> view.getLong(LAST));
          },
          (memory, cut) ->
              memory.readLong(
                  view -> {
                    cut.run();
                    view.getBytes(LAST - 100, new byte[100]);
                    return 0;
                  }));

  private DataMishaps() {}

  public static void main(String[] args) throws Exception {
    Path directory = Path.of(args[0]);
    if (args[1].equals("fill")) {
      fill(directory);
      return;
    }
    if (args[1].equals("race")) {
      race(directory.resolve("data"));
      return;
    }
    if (args[1].equals("source")) {
      cutSource(directory);
      return;
    }
    int number = 0;
    for (BiConsumer<SharedMemory, Runnable> call : CALLS) {
      for (long length : new long[] {0, SIZE, -1}) {
        truncate(directory.resolve("data-" + number++), call, length);
      }
    }
  }

  /** A negative length counts from the end. */
  private static void truncate(Path path, BiConsumer<SharedMemory, Runnable> call, long length)
      throws IOException {
    try (SharedMemory memory = SharedMemory.open(path, SIZE);
        RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      for (int i = 0; i < WARM_UP; i++) {
        call.accept(memory, () -> {});
      }
      Runnable cut =
          () -> {
            try {
              file.setLength(length < 0 ? file.length() + length : length);
            } catch (IOException e) {
              throw new AssertionError(e);
            }
          };
      for (Runnable first : List.<Runnable>of(cut, () -> {})) {
        try {
          call.accept(memory, first);
          System.out.println("outcome " + path + " returned");
        } catch (RuntimeException e) {
          System.out.println("outcome " + e);
        } catch (InternalError late) {
          // Java 17 reports a put's fault at any later call. Closing must then name the cause.
          System.out.println("outcome " + List.of(late.getSuppressed()));
        }
      }
    }
  }

  private static void fill(Path directory) throws IOException {
    try {
      SharedMemory.open(directory.resolve("too-large"), 8L * SIZE).close();
    } catch (IOException e) {
      System.out.println("refused " + e.getMessage());
    }
    System.out.println("left " + List.of(directory.toFile().list()));
    try (SharedMemory memory = SharedMemory.open(directory.resolve("data"), SIZE)) {
      try (OutputStream ballast = Files.newOutputStream(directory.resolve("ballast"))) {
        ballast.write(new byte[8 * SIZE]);
      } catch (IOException e) {
        System.out.println("full");
      }
      try (Transaction tx = memory.begin()) {
        for (int at = 0; at < SIZE; at += Long.BYTES) {
          tx.putLong(at, at);
        }
        tx.commit();
      }
      System.out.println("read " + memory.readLong(view -> view.getLong(LAST)));
    }
  }

  /** Several threads make a file for which there is room once. */
  private static void race(Path path) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(RIVALS);
    CyclicBarrier together = new CyclicBarrier(RIVALS);
    Callable<Long> open =
        () -> {
          together.await();
          try (SharedMemory memory = SharedMemory.open(path, SIZE + SIZE / 2)) {
            return memory.size();
          }
        };
    try {
      for (int round = 0; round < 50; round++) {
        for (Future<Long> opened : threads.invokeAll(Collections.nCopies(RIVALS, open))) {
          opened.get();
        }
        Files.delete(path);
      }
    } finally {
      threads.shutdown();
    }
    System.out.println("all opened");
  }

  /** Puts from a mapping whose file has lost its second half. */
  private static void cutSource(Path directory) throws IOException {
    int length = 2 * 4096;
    try (SharedMemory memory = SharedMemory.open(directory.resolve("data"), length);
        RandomAccessFile file = new RandomAccessFile(directory.resolve("source").toFile(), "rw")) {
      ByteBuffer source = file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, length);
      for (int i = 0; i < 5 * WARM_UP; i++) {
        putAll(memory, source);
      }
      source.putLong(0, 1);
      file.setLength(length / 2);
      try {
        putAll(memory, source);
      } catch (InternalError | IllegalStateException expected) {
        System.out.println("refused");
      }
      System.out.println("read " + memory.readLong(view -> view.getLong(0)));
    }
  }

  private static void putAll(SharedMemory memory, ByteBuffer source) {
    try (Transaction tx = memory.begin()) {
      tx.putBytes(0, source, 0, source.capacity());
      tx.commit();
    }
  }
}

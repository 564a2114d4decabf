package io.shmlock.examples.queue;

import java.io.IOException;
import java.nio.file.Path;

/** Puts the numbers from 1 to COUNT: {@code Producer DIRECTORY COUNT}. */
public final class Producer {
  private Producer() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    long count = Long.parseLong(args[1]);
    try (SharedQueue queue = new SharedQueue(Path.of(args[0]))) {
      for (long value = 1; value <= count; value++) {
        queue.put(value);
      }
    }
    System.out.println("put 1 to " + count);
  }
}

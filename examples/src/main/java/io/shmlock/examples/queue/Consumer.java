package io.shmlock.examples.queue;

import java.io.IOException;
import java.nio.file.Path;

/** Takes COUNT numbers and adds them up: {@code Consumer DIRECTORY COUNT}. */
public final class Consumer {
  private Consumer() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    long count = Long.parseLong(args[1]);
    long sum = 0;
    try (SharedQueue queue = new SharedQueue(Path.of(args[0]))) {
      for (long taken = 0; taken < count; taken++) {
        sum += queue.take();
      }
    }
    System.out.println("took " + count + " numbers that add up to " + sum);
  }
}

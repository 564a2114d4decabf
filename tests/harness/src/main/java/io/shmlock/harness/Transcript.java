package io.shmlock.harness;

import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** The lines that a child has printed. Each can be taken once, in any order. */
final class Transcript {
  private final List<String> lines = new ArrayList<>();
  private final BitSet taken = new BitSet();
  private boolean ended;

  synchronized void add(String line) {
    lines.add(line);
    notifyAll();
  }

  synchronized void end() {
    ended = true;
    notifyAll();
  }

  synchronized boolean hasEnded() {
    return ended;
  }

  synchronized List<String> lines() {
    return List.copyOf(lines);
  }

  /** Waits for the end of the output, or until the time is up. */
  synchronized void awaitEnd(Duration limit) throws InterruptedException {
    take(line -> false, limit);
  }

  /** Takes the first untaken line that matches. Empty if time or the output ends first. */
  synchronized Optional<String> take(Predicate<String> wanted, Duration limit)
      throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    int next = 0;
    while (true) {
      for (next = taken.nextClearBit(next);
          next < lines.size();
          next = taken.nextClearBit(next + 1)) {
        if (wanted.test(lines.get(next))) {
          taken.set(next);
          return Optional.of(lines.get(next));
        }
      }
      long left = deadline - System.nanoTime();
      if (ended || left <= 0) {
        return Optional.empty();
      }
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
  }
}

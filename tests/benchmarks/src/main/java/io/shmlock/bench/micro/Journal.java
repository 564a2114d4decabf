package io.shmlock.bench.micro;

import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.file.Path;

/** An application with one method for the agent to guard. */
public final class Journal {
  private long entries;

  /** Appends once and exits. Given a lock file, it takes that lock itself. */
  public static void main(String[] args) throws IOException {
    Journal journal = new Journal();
    if (args.length == 0) {
      journal.append();
      return;
    }
    try (SharedLock lock = SharedLock.open(Path.of(args[0]))) {
      lock.lock();
      try {
        journal.append();
      } finally {
        lock.unlock();
      }
    }
  }

  void append() {
    entries++;
  }

  long entries() {
    return entries;
  }
}

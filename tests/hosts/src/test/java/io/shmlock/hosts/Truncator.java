package io.shmlock.hosts;

import io.shmlock.SharedLock;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Truncates a lock file and uses the lock at once, before the janitor can have noticed. */
public final class Truncator {
  static final int CALLS = 5;

  private Truncator() {}

  /** Takes a directory, and how many passages to make first. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path directory = Path.of(args[0]);
    int warmUp = Integer.parseInt(args[1]);
    truncateBefore(directory.resolve("lock"), warmUp, false, SharedLock::lock);
    truncateBefore(directory.resolve("tryLock"), warmUp, false, SharedLock::tryLock);
    truncateBefore(directory.resolve("isLocked"), warmUp, false, Truncator::isLocked);
    truncateBefore(directory.resolve("unlock"), warmUp, true, Truncator::unlockAndLock);
    truncateBefore(directory.resolve("newThread"), warmUp, false, Truncator::lockInNewThread);
  }

  /** A compiled unlock may return, and leave it to the next call to tell. */
  private static void unlockAndLock(SharedLock lock) {
    try {
      lock.unlock();
      lock.lock();
    } catch (InternalError late) {
      lock.lock();
    }
  }

  private static void lockInNewThread(SharedLock lock) {
    CompletableFuture.runAsync(lock::lock, task -> new Thread(task).start()).join();
  }

  private static void isLocked(SharedLock lock) {
    System.out.println(lock.isLocked());
  }

  private static void truncateBefore(Path path, int warmUp, boolean held, Consumer<SharedLock> call)
      throws IOException, InterruptedException {
    try (SharedLock lock = SharedLock.open(path);
        RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      for (int i = 0; i < warmUp; i++) {
        lock.lock();
        lock.unlock();
        if (lock.tryLock()) {
          lock.unlock();
        }
      }
      if (held) {
        lock.lock();
      }
      String outcome = "returned";
      file.setLength(0);
      try {
        call.accept(lock);
      } catch (RuntimeException e) {
        outcome = e.toString();
      }
      // An InternalError that the JVM still owes this thread would come now, and fail the program.
      Thread.sleep(1);
      System.out.println(
          "outcome of " + path.getFileName() + ": " + outcome + ", holds " + lock.getHoldCount());
    }
  }
}

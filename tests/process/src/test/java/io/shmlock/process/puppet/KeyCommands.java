package io.shmlock.process.puppet;

import io.shmlock.KeyLock;
import io.shmlock.LockOptions;
import io.shmlock.LockTable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Lock;

/** What a puppet's thread can do with a table. The first argument is a key, or a prefix of keys. */
@SuppressWarnings("LockNotBeforeTry") // The test has the other half.
final class KeyCommands {
  private static final Duration FOR_EVER = Duration.ofDays(1);

  private final Path path;
  private volatile LockTable table;

  KeyCommands(Path path) {
    this.path = path;
  }

  Object execute(String command, List<String> arguments) throws Exception {
    String key = arguments.get(0);
    switch (command) {
      case "open" ->
          table = LockTable.open(path, LockOptions.defaults().withKeyLimit(Integer.parseInt(key)));
      case "lock" -> table.get(key).lock();
      case "unlock" -> table.get(key).unlock();
      case "unlockOnFullHeap" -> FullHeap.run(table.get(key)::unlock);
      case "closeAndUnlockOnFullHeap" -> {
        Runnable unlock = table.get(key)::unlock;
        table.close();
        FullHeap.run(unlock);
      }
      case "read" -> table.get(key).readLock().lock();
      case "lockAll" -> table.lockAll(arguments, FOR_EVER);
      case "tryLock" -> {
        return table.get(key).tryLock();
      }
      case "previousOwnerDied" -> {
        return table.get(key).previousOwnerDied();
      }
      default -> {
        return work(command, key, Long.parseLong(arguments.get(1)));
      }
    }
    return Puppet.DONE;
  }

  /** Returns for how many keys or threads it has succeeded. */
  private long work(String command, String key, long amount) throws Exception {
    if (command.equals("countInVirtualThreads")) {
      return countInVirtualThreads(key, amount);
    }
    long successes = 0;
    for (long i = 0; i < amount; i++) {
      KeyLock lock = table.get(key + i);
      boolean succeeded =
          switch (command) {
            case "tryEach" -> lock.tryLock();
            case "passEach" -> tryPass(lock.readLock()) && tryPass(lock);
            default -> throw new IllegalArgumentException("no such command: " + command);
          };
      successes += succeeded ? 1 : 0;
    }
    return successes;
  }

  private long countInVirtualThreads(String key, long threads) throws Exception {
    Counter counter = Counter.beside(path);
    Crew crew = new Crew();
    for (long i = 0; i < threads; i++) {
      KeyLock own = table.get(key + i);
      crew.start(
          true,
          () -> {
            tryPass(own);
            counter.incrementUnder(table.get(key));
          });
    }
    crew.join();
    return threads;
  }

  private static boolean tryPass(Lock side) {
    boolean taken = side.tryLock();
    if (taken) {
      side.unlock();
    }
    return taken;
  }
}

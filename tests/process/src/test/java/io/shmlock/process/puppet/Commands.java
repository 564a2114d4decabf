package io.shmlock.process.puppet;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** What a puppet's thread can do with the lock. Most commands are the lock's own methods. */
@SuppressWarnings("WaitNotInLoop") // Each wake-up is reported to the test.
final class Commands {
  private final Path path;
  private final KeyCommands keys;
  private volatile LockOptions options = LockOptions.defaults();
  private volatile SharedLock lock;
  private volatile Flight flight;

  Commands(Path path) {
    this.path = path;
    this.keys = new KeyCommands(path);
  }

  Object execute(String command, List<String> arguments) throws Exception {
    switch (command) {
      case "open" -> open(Options.parse(arguments));
      case "close" -> lock.close();
      case "closeOnFullHeap" -> FullHeap.closeAndStayFull(lock, new File(arguments.get(0)));
      case "lock" -> lock.lock();
      case "lockInterruptibly" -> lock.lockInterruptibly();
      case "unlock" -> lock.unlock();
      case "read" -> lock.readLock().lock();
      case "endRead" -> lock.readLock().unlock();
      case "markConsistent" -> lock.markConsistent();
      case "await" -> lock.condition(arguments.get(0)).await();
      case "signal" -> lock.condition(arguments.get(0)).signal();
      case "signalAll" -> lock.condition(arguments.get(0)).signalAll();
      case "writeForEver" -> LargeWrites.repeat(Path.of(arguments.get(0)));
      case "table" -> {
        return keys.execute(arguments.get(0), arguments.subList(1, arguments.size()));
      }
      case "record" -> flight = new Flight();
      case "dumpRecording" -> flight.dump(Path.of(arguments.get(0)));
      default -> {
        return evaluate(command, arguments);
      }
    }
    return Puppet.DONE;
  }

  private Object evaluate(String command, List<String> arguments) throws Exception {
    return switch (command) {
      case "tryLock" -> lock.tryLock();
      case "tryLockFor" -> lock.tryLock(Duration.parse(arguments.get(0)));
      case "tryRead" -> lock.readLock().tryLock();
      case "getReadLockCount" -> lock.getReadLockCount();
      case "previousOwnerDied" -> lock.previousOwnerDied();
      case "isLocked" -> lock.isLocked();
      case "getHoldCount" -> lock.getHoldCount();
      case "hasQueuedThreads" -> lock.hasQueuedThreads();
      case "getQueueLength" -> lock.getQueueLength();
      case "toString" -> lock.toString();
      case "awaitFor" ->
          lock.condition(arguments.get(0))
              .await(Duration.parse(arguments.get(1)).toNanos(), TimeUnit.NANOSECONDS);
      case "awaitLocalFor" ->
          lock.newCondition()
              .await(Duration.parse(arguments.get(0)).toNanos(), TimeUnit.NANOSECONDS);
      case "nestAtTheEndOfTheStack" -> new NestedOverflows(lock).run();
      case "onFullHeap" -> FullHeap.call(lock, arguments.get(0));
      case "relockUntilNoneIsQueued" -> {
        // Later than this, a waiter that has had no processor counts as stopped and is passed.
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(60);
        long turns = 0;
        for (; lock.hasQueuedThreads() && (turns == 0 || System.nanoTime() - end < 0); turns++) {
          lock.unlock();
          lock.lock();
        }
        yield turns;
      }
      case "lockAndMeasure" -> {
        lock.lock();
        yield Files.size(Path.of(arguments.get(0)));
      }
      default -> work(command, arguments);
    };
  }

  /** The commands that run for a while. Each returns how often it counted. */
  private long work(String command, List<String> arguments) throws Exception {
    Counter counter = Counter.beside(path);
    int amount = Integer.parseInt(arguments.get(0));
    return switch (command) {
      case "contend" -> Contention.run(lock, counter, amount);
      case "countInNewThreads" -> Crowds.comeAndGo(lock, counter, amount);
      case "countInVirtualThreads" -> Crowds.allAtOnce(lock, counter, amount);
      case "readInVirtualThreads" -> Crowds.readTogether(lock, counter, amount);
      case "countWhileClosing" -> Reopening.closeUnderThreads(path, options, counter, amount);
      case "countOncePerOpen" -> Reopening.oncePerOpen(path, options, counter, amount);
      case "countThroughMishaps" -> new Mishaps(path, options, counter).run(amount);
      case "countAtTheEndOfTheStack" -> new Overflows(lock, counter).run(amount);
      case "openAtTheEndOfTheStack" -> HandleOverflows.open(path, options, amount);
      case "lockFirstAtTheEndOfTheStack" -> HandleOverflows.lockFirst(path, options, amount);
      case "closeAtTheEndOfTheStack" -> HandleOverflows.close(path, options, amount);
      case "countInTurns" -> Turns.take(lock, counter, amount, Integer.parseInt(arguments.get(1)));
      default -> throw new IllegalArgumentException("no such command: " + command);
    };
  }

  private void open(LockOptions chosen) throws IOException {
    options = chosen;
    lock = SharedLock.open(path, options);
  }
}

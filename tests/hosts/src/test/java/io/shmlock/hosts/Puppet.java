package io.shmlock.hosts;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shmlock.KeyLock;
import io.shmlock.LockOptions;
import io.shmlock.LockSnapshot;
import io.shmlock.LockTable;
import io.shmlock.SharedLock;
import io.shmlock.SharedMemory;
import io.shmlock.Transaction;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * A JVM that does as its standard input says. A command is words between tabs, and its answer is a
 * line that begins with "= ", or with "! " for an exception. It needs only the library.
 */
public final class Puppet {
  private final Deque<FileInputStream> ballast = new ArrayDeque<>();
  private @Nullable SharedLock opened;
  private @Nullable KeyLock key;
  private @Nullable SharedMemory memory;
  private @Nullable Transaction transaction;

  private Puppet() {}

  public static void main(String[] args) throws IOException {
    Puppet puppet = new Puppet();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      try {
        System.out.println("= " + puppet.obey(line.split("\t", -1)));
      } catch (Exception | Error e) {
        System.out.println("! " + e);
      }
    }
  }

  /** Gives one more answer, once a later command has parked. */
  private static void reportParking(Thread obeying) {
    Thread watcher =
        new Thread(
            () -> {
              while (LockSupport.getBlocker(obeying) == null) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
              }
              System.out.println("= parked");
            });
    watcher.setDaemon(true);
    watcher.start();
  }

  @SuppressWarnings("WaitNotInLoop") // The test is told how the one wait ends.
  private Object obey(String[] words) throws IOException, InterruptedException {
    switch (words[0]) {
      case "open" -> opened = SharedLock.open(Path.of(words[1]), options(words));
      case "open key" -> key = LockTable.open(Path.of(words[1])).get("account-17");
      case "open data" -> memory = SharedMemory.open(Path.of(words[1]), Long.BYTES);
      case "lock" -> sides().writeLock().lock();
      case "unlock" -> sides().writeLock().unlock();
      case "read" -> sides().readLock().lock();
      case "end read" -> sides().readLock().unlock();
      case "begin" -> transaction = given(memory).begin();
      case "put" -> given(transaction).putLong(0, Long.parseLong(words[1]));
      case "commit" -> given(transaction).commit();
      case "signal" -> lock().condition(words[1]).signal();
      case "close" -> lock().close();
      case "check" -> lock().checkFile();
      case "await" -> lock().condition(words[1]).await();
      case "report parking" -> reportParking(Thread.currentThread());
      case "count" -> count(words[1], Integer.parseInt(words[2]));
      case "spare" -> leaveDescriptors(Integer.parseInt(words[1]));
      case "back up" -> backUp(Path.of(words[1]));
      case "copy all" -> copyAll(Path.of(words[1]), Path.of(words[2]));
      default -> {
        return answer(words);
      }
    }
    return "ok";
  }

  private Object answer(String[] words) throws IOException, InterruptedException {
    return switch (words[0]) {
      case "try" -> sides().writeLock().tryLock();
      case "try for" ->
          sides().writeLock().tryLock(Long.parseLong(words[1]), TimeUnit.MILLISECONDS);
      case "begin within" -> {
        transaction = given(memory).tryBegin(Duration.ofMillis(Long.parseLong(words[1])));
        yield transaction != null;
      }
      case "get" -> given(transaction).getLong(0);
      case "died" -> key != null ? key.previousOwnerDied() : lock().previousOwnerDied();
      case "capacity" -> lock().snapshot().capacity();
      case "inspect" -> LockSnapshot.of(Path.of(words[1])).state();
      case "threads" -> Thread.getAllStackTraces().keySet();
      case "property" -> String.valueOf(System.getProperty(words[1]));
      case "pid" -> ProcessHandle.current().pid();
      case "time" -> System.currentTimeMillis();
      case "spawn" -> new ProcessBuilder("sleep", "600").start().pid();
      case "shell" -> new ProcessBuilder("sh", "-c", words[1]).start().waitFor();
      default -> throw new IllegalArgumentException("no command " + words[0]);
    };
  }

  private static LockOptions options(String[] words) {
    LockOptions options = LockOptions.defaults();
    for (int i = 2; i < words.length; i++) {
      options =
          words[i].length() == "rwxrwxrwx".length()
              ? options.withPermissions(PosixFilePermissions.fromString(words[i]))
              : options.withCapacity(Integer.parseInt(words[i]));
    }
    return options;
  }

  /** Adds to a number in a file, in steps that lose an update unless the lock excludes. */
  private void count(String counter, int times) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(counter, "rw")) {
      for (int i = 0; i < times; i++) {
        lock().lock();
        try {
          file.seek(0);
          long value = file.readLong();
          file.seek(0);
          file.writeLong(value + 1);
        } finally {
          lock().unlock();
        }
      }
    }
  }

  /** Each of these closes a descriptor of the file, which would drop a classic POSIX lock. */
  private void backUp(Path copy) throws IOException {
    Files.copy(lock().path(), copy);
    Files.readAllBytes(lock().path());
    try (FileChannel channel = FileChannel.open(lock().path())) {
      channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()).load();
    }
  }

  private static void copyAll(Path from, Path to) throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(from, Files::isRegularFile)) {
      for (Path file : files) {
        Files.write(to.resolve(file.getFileName()), Files.readAllBytes(file));
      }
    }
  }

  /** Uses up all descriptors but a few. */
  private void leaveDescriptors(int count) throws IOException {
    try {
      while (true) {
        ballast.push(new FileInputStream("/dev/null"));
      }
    } catch (FileNotFoundException noneLeft) {
      for (int i = 0; i < count; i++) {
        ballast.pop().close();
      }
    }
  }

  private ReadWriteLock sides() {
    return key != null ? key.asReadWriteLock() : lock().asReadWriteLock();
  }

  private SharedLock lock() {
    return given(opened);
  }

  private static <T> T given(@Nullable T made) {
    if (made == null) {
      throw new IllegalStateException("that has not been opened or begun");
    }
    return made;
  }
}

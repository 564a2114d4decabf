package io.shmlock;

import io.shmlock.internal.handle.Handle;
import io.shmlock.internal.keys.Batch;
import io.shmlock.internal.keys.Key;
import io.shmlock.internal.keys.KeyHolder;
import io.shmlock.internal.keys.Keys;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.layout.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A lock for every string, which the JVMs of one host share through one file.
 *
 * <pre>{@code
 * try (LockTable table = LockTable.open(Path.of("/dev/shm/accounts.locks"))) {
 *   KeyLock lock = table.get("account-17");
 *   lock.lock();
 *   try {
 *     ledger.debit(17, amount);
 *   } finally {
 *     lock.unlock();
 *   }
 * }
 * }</pre>
 *
 * <p>A key takes room only while it is held or marked, so any number of keys can pass through a
 * table. If {@link #keyLimit} are in use, locking another throws {@link KeyLimitException}. A table
 * is thread-safe, and all handles to one file are the same table.
 */
public final class LockTable implements AutoCloseable {
  final Handle handle;
  final Keys keys;

  /** The member's handle. Its own lock is never taken. */
  private final SharedLock file;

  private LockTable(Path path, LockOptions options) throws IOException {
    this.file = new SharedLock(path, options, Kind.KEYS, options.keyLimit());
    this.handle = file.handle;
    try {
      this.keys = Objects.requireNonNull(handle.lock().keys());
    } catch (Throwable thrown) {
      file.close();
      throw thrown;
    }
  }

  /**
   * Opens the table in a file with the default options, and creates the file if it is absent.
   *
   * @param path a file on a local file system, best on tmpfs such as /dev/shm
   * @return a handle, which the caller closes
   * @throws IOException as for {@link #open(Path, LockOptions)}
   */
  public static LockTable open(Path path) throws IOException {
    return open(path, LockOptions.defaults());
  }

  /**
   * Opens the table in a file, and creates the file if it is absent or empty.
   *
   * @param path a file on a local file system, best on tmpfs such as /dev/shm
   * @param options the options. An existing file keeps its own key limit.
   * @return a handle, which the caller closes
   * @throws IOException if the file cannot be used, is not a table, or has no free member slot. The
   *     message names the path, the cause and the remedy, and the file is left as it was.
   * @throws IllegalArgumentException if the options have an owner-death handler
   */
  public static LockTable open(Path path, LockOptions options) throws IOException {
    Objects.requireNonNull(path, "path");
    if (options.ownerDeathHandler() != LockOptions.defaults().ownerDeathHandler()) {
      throw new IllegalArgumentException(
          path + ": a table runs no owner-death handler. Ask KeyLock.previousOwnerDied() instead.");
    }
    return new LockTable(path, options);
  }

  /**
   * Returns the lock of a key. It hashes the key and stores nothing, so there is no need to keep
   * the result, though a lock that is kept is quicker. All locks of equal keys are the same lock.
   *
   * @param key any string, of any length
   * @return its lock
   */
  public KeyLock get(String key) {
    return new KeyLock(this, keys.keyOf(Objects.requireNonNull(key, "key")));
  }

  /**
   * Acquires the write locks of several keys, all or none. Calls of this cannot deadlock with each
   * other, whatever the order of their keys.
   *
   * <pre>{@code
   * List<String> both = List.of(from, to);
   * if (table.lockAll(both, Duration.ofSeconds(1))) {
   *   try {
   *     ledger.transfer(from, to, amount);
   *   } finally {
   *     table.unlockAll(both);
   *   }
   * }
   * }</pre>
   *
   * @param keys the keys. Each gets one more hold, however often it is named.
   * @param timeout the longest wait for them all; zero or less means no wait
   * @return true if all were acquired; false, never early, if the time ran out
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   */
  public boolean lockAll(Collection<String> keys, Duration timeout) throws InterruptedException {
    long nanos = TimeUnit.NANOSECONDS.convert(timeout);
    Key[] sorted = sorted(keys);
    if (!Thread.interrupted()) {
      try {
        handle.requireOpen();
        Batch batch = new Batch(this.keys, holder(), sorted);
        int outcome = batch.acquire(handle.closed(), handle.policy(), nanos);
        if (outcome == KeyHolder.TAKEN) {
          return true;
        }
        explain(outcome);
      } catch (Throwable thrown) {
        handle.recoverFrom(thrown);
        throw thrown;
      }
      if (!Thread.interrupted()) {
        return false;
      }
    }
    throw new InterruptedException();
  }

  /**
   * Releases one hold of each of several keys. It works on a closed handle too. It needs some heap,
   * which {@link KeyLock#unlock} does not.
   *
   * @param keys the keys, each of which counts once
   * @throws IllegalMonitorStateException if the calling thread lacks one. It then releases none.
   */
  public void unlockAll(Collection<String> keys) {
    Key[] sorted = sorted(keys);
    for (Key key : sorted) {
      require(key, KeyHolder.COUNT);
    }
    for (int i = sorted.length - 1; i >= 0; i--) {
      require(sorted[i], KeyHolder.DROP);
    }
  }

  /**
   * Frees the keys of dead holders, and clears the mark of every key that has no writer inside. It
   * is for programs that have nothing to repair after a death, whose marks would fill the table.
   *
   * @return how many marks it cleared
   */
  public int clearMarks() {
    return handle.read(mapped -> keys.clearMarks());
  }

  /** {@return how many keys can be held or marked at once} */
  public int keyLimit() {
    return keys.limit();
  }

  /**
   * Reads the whole table. Locking goes on meanwhile, but other queries and {@link #close} wait,
   * which they do not for {@link TableSnapshot#of(Path)}.
   *
   * @return the keys that are in use, as they are about now
   */
  public TableSnapshot snapshot() {
    return handle.read(
        mapped -> {
          handle.lock().owners().resolveEnded();
          return TableReader.of(mapped).table();
        });
  }

  /**
   * Checks that the path still leads to this table, as {@link SharedLock#checkFile} does.
   *
   * @throws IOException if the file was deleted, renamed, replaced, truncated or overwritten
   */
  public void checkFile() throws IOException {
    file.checkFile();
  }

  /** {@return the absolute path under which this handle was opened} */
  public Path path() {
    return file.path();
  }

  /**
   * Closes this handle, at once and from any thread. Threads that wait through it get an {@link
   * IllegalStateException}. A thread keeps its keys until it unlocks them or ends. The file stays.
   * Closing twice does nothing, and a handle that is garbage collected with its locks is closed.
   */
  @Override
  public void close() {
    file.close();
  }

  @Override
  public String toString() {
    return "LockTable[" + path() + (handle.closed().isSet() ? ", closed]" : "]");
  }

  /** The calling thread's settled record, which is made if it has none. */
  KeyHolder holder() {
    Ownership own = handle.lock().owners().findSettled();
    return keys.holderOf(own == null ? handle.ownOrNew() : own);
  }

  @Nullable KeyHolder findHolder() {
    Ownership own = handle.lock().owners().findSettled();
    return own != null && own.holdings() instanceof KeyHolder holder ? holder : null;
  }

  /** Puts one of {@link KeyHolder}'s requests to whichever copy has the calling thread's holds. */
  int ask(Key key, int request) {
    try {
      KeyHolder holder = findHolder();
      int holds =
          holder == null
              ? KeyHolder.askOtherCopies(keys, key, request)
              : holder.askEveryCopy(key, request);
      if (handle.lock().isClosing()) {
        handle.lock().releaseClosedHandles();
      }
      return holds;
    } catch (Throwable thrown) {
      handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  /** As {@link #ask}, for a thread that must have such a hold. */
  void require(Key key, int request) {
    if (ask(key, request) == 0) {
      throw new IllegalMonitorStateException(
          path()
              + ": thread \""
              + Thread.currentThread().getName()
              + (request == KeyHolder.DROP_READ
                  ? "\" does not hold the read lock of "
                  : "\" does not hold the lock of ")
              + KeySnapshot.quoted(key.text()));
    }
  }

  /** Throws if an acquisition has failed for another reason than that its wait was given up. */
  void explain(int outcome) {
    handle.requireOpen();
    if (outcome == KeyHolder.FULL) {
      throw new KeyLimitException(
          path()
              + ": the table is full: its limit is "
              + keyLimit()
              + " keys that are held or marked at once. Unlock some, clear the marks that dead"
              + " holders have left with markConsistent() or clearMarks(), or create a new file with"
              + " a higher LockOptions.withKeyLimit.");
    }
  }

  private Key[] sorted(Collection<String> texts) {
    Set<String> distinct = new TreeSet<>();
    for (String text : texts) {
      distinct.add(Objects.requireNonNull(text, "key"));
    }
    Key[] sorted = new Key[distinct.size()];
    int count = 0;
    for (String text : distinct) {
      sorted[count++] = keys.keyOf(text);
    }
    return sorted;
  }
}

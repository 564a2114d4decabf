package io.shmlock;

import io.shmlock.internal.data.AgronaCopy;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.DataRegion;
import io.shmlock.layout.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that the JVMs of one host share through a file, and that no kill leaves half changed.
 *
 * <pre>{@code
 * try (SharedMemory bank = SharedMemory.open(Path.of("/dev/shm/bank"), 4096)) {
 *   try (Transaction tx = bank.begin()) {
 *     tx.putLong(from, tx.getLong(from) - 7);
 *     tx.putLong(to, tx.getLong(to) + 7);
 *     tx.commit();
 *   }
 *   long total = bank.readLong(view -> view.getLong(from) + view.getLong(to));
 * }
 * }</pre>
 *
 * <p>One {@link Transaction} runs at a time, under the file's own lock. Reads run beside it, and
 * see the last commit. Handles are thread-safe.
 *
 * <p><b>Crashes.</b> A process may die at any instruction: each of its transactions has then taken
 * effect whole or not at all. <b>Nothing is promised about a power cut or a crash of the
 * kernel.</b> Use a database with a durable log for that, such as SQLite or LMDB.
 *
 * <p><b>Exceptions.</b> A call that begins a transaction and throws has not begun one. Such calls
 * and reads throw {@link IllegalStateException} once the handle is closed. Any call throws {@link
 * UncheckedIOException} if it finds that the file was truncated or overwritten.
 */
public final class SharedMemory extends DataAccess implements AutoCloseable {
  /** The largest size in bytes: 1 GiB. */
  public static final long MAX_SIZE = DataRegion.MAX_SIZE;

  private final Rereading rereading;

  private SharedMemory(SharedLock lock, long size) throws IOException {
    super(lock, size);
    this.rereading = new Rereading(this);
  }

  /** The data needs no repair, so the mark goes once the user's handler has heard of it. */
  private static final class MarkClearer implements Consumer<SharedLock> {
    private final Consumer<? super SharedLock> handler;

    MarkClearer(Consumer<? super SharedLock> handler) {
      this.handler = handler;
    }

    @Override
    public void accept(SharedLock lock) {
      handler.accept(lock);
      lock.markConsistent();
    }
  }

  /**
   * Opens a data file with the default options, and creates it if it is absent.
   *
   * @param path a file on a local file system, best on tmpfs such as /dev/shm
   * @param size the size of the data in bytes, from 1 to {@link #MAX_SIZE}
   * @return a handle, which the caller closes
   * @throws IOException as for {@link #open(Path, long, LockOptions)}
   */
  public static SharedMemory open(Path path, long size) throws IOException {
    return open(path, size, LockOptions.defaults());
  }

  /**
   * Opens a data file, and creates it if it is absent or empty. New data is all zeros, and takes
   * its storage at once: a little over twice the size.
   *
   * @param path a file on a local file system, best on tmpfs such as /dev/shm
   * @param size the size of the data in bytes, from 1 to {@link #MAX_SIZE}
   * @param options those of the file's lock. An owner-death handler runs in the first thread to
   *     take the lock after a death. It has nothing to repair here, and need not clear the mark.
   * @return a handle, which the caller closes
   * @throws IllegalArgumentException if the size is out of range
   * @throws IOException if the file cannot be used or finds no room, is not a data file, has
   *     another size, or has no free member slot. The message names the path, the cause and the
   *     remedy.
   */
  public static SharedMemory open(Path path, long size, LockOptions options) throws IOException {
    Objects.requireNonNull(path, "path");
    preload();
    MarkClearer handler = new MarkClearer(options.ownerDeathHandler());
    SharedLock lock = new SharedLock(path, options.withOwnerDeathHandler(handler), Kind.DATA, size);
    try {
      return new SharedMemory(lock, size);
    } catch (Throwable thrown) {
      lock.close();
      throw thrown;
    }
  }

  /**
   * Makes a new data file from a copy, with the default options.
   *
   * @param copy as for {@link #restore(Path, Path, LockOptions)}
   * @param path the new data file
   * @throws IOException as for {@link #restore(Path, Path, LockOptions)}
   */
  public static void restore(Path copy, Path path) throws IOException {
    restore(copy, path, LockOptions.defaults());
  }

  /**
   * Makes a new data file from a copy. It appears whole or not at all.
   *
   * @param copy a file of plain bytes, as from {@link #copyTo}. Its length becomes the size.
   * @param path the new data file
   * @param options its capacity and permissions
   * @throws java.nio.file.FileAlreadyExistsException if the path is taken
   * @throws IOException if the copy is unreadable, empty or too long, or the file cannot be made
   */
  public static void restore(Path copy, Path path, LockOptions options) throws IOException {
    DataCopy.restore(copy, path, options);
  }

  /**
   * Begins a transaction, however long it must wait for others. An interrupt does not end the wait.
   *
   * @return the transaction, which the caller closes
   * @throws IllegalStateException if this thread has one open on the file, through any handle
   */
  @SuppressWarnings("NullAway") // This wait is never given up, and no call may follow it.
  public Transaction begin() {
    return start(Wait.FOREVER, false, Wait.NEVER);
  }

  /**
   * Begins a transaction unless the time runs out or the thread is interrupted first.
   *
   * @param timeout the longest wait; zero or less means no wait
   * @return the transaction, which the caller closes; or null, never early, if the time ran out
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   * @throws IllegalStateException if this thread has one open on the file, through any handle
   */
  public @Nullable Transaction tryBegin(Duration timeout) throws InterruptedException {
    long nanos = TimeUnit.NANOSECONDS.convert(timeout);
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    Transaction begun = start(nanos, true, Wait.NEVER);
    if (begun == null && Thread.interrupted()) {
      throw new InterruptedException();
    }
    return begun;
  }

  /**
   * Begins a transaction unless a signal says to give up first. An interrupt does not end the wait.
   *
   * @param abort as for {@link SharedLock#lockUnless}
   * @return the transaction, which the caller closes; or null if the wait was given up
   * @throws IllegalStateException if this thread has one open on the file, through any handle
   */
  public @Nullable Transaction beginUnless(BooleanSupplier abort) {
    return abort.getAsBoolean() ? null : start(Wait.FOREVER, false, abort);
  }

  /**
   * Computes something from the data as one commit left it. It does not wait for a writer that is
   * slow, stopped or dead.
   *
   * <p>If a commit comes in between, the next get ends the function with an {@link Error}, and it
   * runs again. So it never sees a mixed state, but it must be fit to be cut short and repeated,
   * and must not begin a transaction. If that keeps happening, it runs while writers are kept out,
   * so it must not wait for one.
   *
   * @param reader is given a view, which ends when it returns. What it throws, this call throws.
   * @param <T> the type of the result
   * @return what the function returned
   */
  @SuppressWarnings({"unchecked", "NullAway"}) // The result is the function's.
  public <T extends @Nullable Object> T read(Function<? super MemoryView, ? extends T> reader) {
    try {
      Object result = attempt(reader);
      return (T) (result != LOST ? result : rereading.run(reader));
    } catch (InternalError fault) {
      throw explain(fault);
    }
  }

  /**
   * As {@link #read}, for a number.
   *
   * @param reader is given a view, which ends when it returns. What it throws, this call throws.
   * @return what the function returned
   */
  public long readLong(ToLongFunction<? super MemoryView> reader) {
    try {
      MemoryView view = view();
      try {
        long result = reader.applyAsLong(view);
        if (!view.overtaken) {
          return result;
        }
      } catch (Throwable thrown) {
        if (!view.overtaken) {
          throw thrown;
        }
      } finally {
        view.thread = null;
        Reference.reachabilityFence(this);
      }
      return rereading.runForLong(reader);
    } catch (InternalError fault) {
      // The JVM reports a fault late, as a rule when the read starts again.
      throw explain(fault);
    }
  }

  /**
   * Writes the data, as one commit left it, to a new file of plain bytes that only this user can
   * read. That appears whole or not at all, and is on the disk when this returns. It is a {@link
   * #read}, so writers that never pause are kept out while it is written.
   *
   * @param copy the new file
   * @throws java.nio.file.FileAlreadyExistsException if its name is taken
   * @throws IOException if it cannot be written
   */
  public void copyTo(Path copy) throws IOException {
    DataCopy.save(this, copy);
  }

  /**
   * Writes the data to the disk, and waits until it is there. On tmpfs it does nothing. It makes no
   * transaction safe from a power cut: the kernel writes later changes in any order.
   *
   * @throws IOException if the disk fails, or as for {@link #checkFile}
   */
  public void force() throws IOException {
    requireOpen();
    try {
      file.forceData(lock.path());
    } finally {
      // A file that was closed or truncated meanwhile has not been written.
      checkFile();
    }
  }

  /** {@return the size of the data in bytes} */
  public long size() {
    return size;
  }

  /** {@return the absolute path under which this handle was opened} */
  public Path path() {
    return lock.path();
  }

  /** {@return the state of the file's lock, whose holder is whoever has a transaction open} */
  public LockSnapshot snapshot() {
    requireOpen();
    return lock.snapshot();
  }

  /**
   * Checks that the path still leads to this data.
   *
   * @throws IOException if the file was deleted, renamed, replaced, truncated or overwritten
   */
  public void checkFile() throws IOException {
    requireOpen();
    lock.checkFile();
  }

  /**
   * Closes this handle, at once and from any thread. Threads that wait to begin get an {@link
   * IllegalStateException}, and so may those that are reading. A transaction that is open can still
   * be used and committed. The file stays. Closing twice does nothing.
   */
  @Override
  public void close() {
    closed = true;
    lock.close();
  }

  /** {@return the path and the size} */
  @Override
  public String toString() {
    return "SharedMemory[" + path() + ", " + size + " bytes" + (closed ? ", closed]" : "]");
  }

  /** An Error in a class's initialiser breaks the class for good, so no transaction may run one. */
  private static void preload() {
    AgronaCopy.readAgronaIfPresent();
    try {
      MethodHandles.lookup().ensureInitialized(Transaction.class);
      MethodHandles.lookup().ensureInitialized(DataFailures.class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("a public class cannot be reached", e);
    }
  }
}

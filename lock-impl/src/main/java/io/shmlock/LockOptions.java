package io.shmlock;

import static java.nio.file.attribute.PosixFilePermission.OWNER_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import io.shmlock.layout.KeyRegion;
import io.shmlock.layout.Layout;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Text;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/**
 * How to open a {@link SharedLock} or a {@link LockTable}. It is immutable: each {@code with}
 * method returns a copy.
 *
 * <pre>{@code
 * LockOptions options = LockOptions.defaults().withLabel("gateway-1").withCapacity(200);
 * }</pre>
 *
 * <p>Capacity, key limit and permissions apply when the file is created; an existing file keeps its
 * own. The label is that of the first handle that the JVM has open to the file. The rest is per
 * handle.
 */
public final class LockOptions {
  private static final LockOptions DEFAULTS = new LockOptions(new Values());

  /** Never changed after construction, and safely published by this final field. */
  private final Values values;

  private static final class Values {
    int capacity = Layout.DEFAULT_CAPACITY;
    int keyLimit = KeyRegion.DEFAULT_KEYS;
    Set<PosixFilePermission> permissions = Set.of(OWNER_READ, OWNER_WRITE);
    WaitStrategy waitStrategy = WaitStrategy.sleep();
    Duration patience = Duration.ofMillis(1);
    String label = "";
    Consumer<? super SharedLock> ownerDeathHandler =
        // A first lambda would add tens of milliseconds to a JVM's first open.
        new Consumer<SharedLock>() {
          @Override
          public void accept(SharedLock lock) {}
        };

    Values copy() {
      Values copy = new Values();
      copy.capacity = capacity;
      copy.keyLimit = keyLimit;
      copy.permissions = permissions;
      copy.waitStrategy = waitStrategy;
      copy.patience = patience;
      copy.label = label;
      copy.ownerDeathHandler = ownerDeathHandler;
      return copy;
    }
  }

  private LockOptions(Values values) {
    this.values = values;
  }

  /**
   * Returns the defaults: 64 members, 20,000 keys, mode 0600, sleeping waits, a patience of 1 ms,
   * no label and no owner-death handler.
   *
   * @return the defaults
   */
  public static LockOptions defaults() {
    return DEFAULTS;
  }

  /**
   * Sets how many JVMs can have a new file open at once. Threads do not count.
   *
   * @param capacity from 1 to 7,776
   * @return a changed copy
   * @throws IllegalArgumentException if the capacity is out of range
   */
  public LockOptions withCapacity(int capacity) {
    int checked = Layout.of(capacity).capacity();
    Values copy = values.copy();
    copy.capacity = checked;
    return new LockOptions(copy);
  }

  /**
   * Sets how many keys of a new {@link LockTable} can be held or marked at once. Each takes about
   * 270 bytes of the file.
   *
   * @param keys from 1 to 1,000,000
   * @return a changed copy
   * @throws IllegalArgumentException if the number is out of range
   */
  public LockOptions withKeyLimit(int keys) {
    KeyRegion.requireLimit(keys);
    Values copy = values.copy();
    copy.keyLimit = keys;
    return new LockOptions(copy);
  }

  /**
   * Sets a new file's permissions, whatever the umask. Whoever can write the file can break the
   * lock, so share it only between users who trust each other.
   *
   * @param permissions such as {@code PosixFilePermissions.fromString("rw-rw----")}
   * @return a changed copy
   * @throws IllegalArgumentException if the owner could not read and write the file
   */
  public LockOptions withPermissions(Set<PosixFilePermission> permissions) {
    Set<PosixFilePermission> checked = Set.copyOf(permissions);
    if (!checked.contains(OWNER_READ) || !checked.contains(OWNER_WRITE)) {
      throw new IllegalArgumentException(
          "permissions must let the owner read and write, which "
              + PosixFilePermissions.toString(checked)
              + " does not");
    }
    Values copy = values.copy();
    copy.permissions = checked;
    return new LockOptions(copy);
  }

  /**
   * Sets how threads wait.
   *
   * @param waitStrategy the strategy
   * @return a changed copy
   */
  public LockOptions withWaitStrategy(WaitStrategy waitStrategy) {
    Objects.requireNonNull(waitStrategy, "waitStrategy");
    Values copy = values.copy();
    copy.waitStrategy = waitStrategy;
    return new LockOptions(copy);
  }

  /**
   * Sets how long a thread at the head of the queue lets newcomers overtake it. More patience gives
   * more throughput and longer waits. Zero gives strict turns: the handle's threads also queue
   * behind anyone who waits. {@link SharedLock#tryLock()} overtakes regardless. Keep it well under
   * your timeouts, or a waiter gives up before it can claim its turn. It also sets how long a
   * thread that takes the lock very often {@linkplain WaitStrategy#sleep stays awake} for a hold.
   *
   * @param patience zero or more
   * @return a changed copy
   * @throws IllegalArgumentException if the patience is negative
   */
  public LockOptions withPatience(Duration patience) {
    if (patience.isNegative()) {
      throw new IllegalArgumentException("patience must be zero or more, not " + patience);
    }
    Values copy = values.copy();
    copy.patience = patience;
    return new LockOptions(copy);
  }

  /**
   * Names this process in snapshots and in the {@code shmlock} command's output.
   *
   * @param label up to 128 bytes of UTF-8
   * @return a changed copy
   * @throws IllegalArgumentException if the label is too long or has a NUL
   */
  public LockOptions withLabel(String label) {
    Text.requireFits("the label", label, MemberRecord.LABEL_BYTES);
    Values copy = values.copy();
    copy.label = label;
    return new LockOptions(copy);
  }

  /**
   * Sets what runs when a thread acquires the lock while {@link SharedLock#previousOwnerDied()} is
   * true. It runs in that thread, with the lock held, before the acquiring call returns. It should
   * repair the data and call {@link SharedLock#markConsistent()}; until then it runs for every
   * holder.
   *
   * <p>If it throws, the lock is released and the acquiring call throws the same. A condition's
   * {@code await} throws it with the lock held, as it does everything.
   *
   * <p>If it awaits, it can run again inside that call, after another death or a failed {@code
   * await}. So it should not wait in a loop for others to repair the data.
   *
   * @param handler is given the handle through which the lock was acquired
   * @return a changed copy
   */
  public LockOptions withOwnerDeathHandler(Consumer<? super SharedLock> handler) {
    Objects.requireNonNull(handler, "handler");
    Values copy = values.copy();
    copy.ownerDeathHandler = handler;
    return new LockOptions(copy);
  }

  /** {@return how many JVMs can have a new file open at once} */
  public int capacity() {
    return values.capacity;
  }

  /** {@return how many keys of a new table can be held or marked at once} */
  public int keyLimit() {
    return values.keyLimit;
  }

  /** {@return a new file's permissions} */
  public Set<PosixFilePermission> permissions() {
    return values.permissions;
  }

  /** {@return how threads wait} */
  public WaitStrategy waitStrategy() {
    return values.waitStrategy;
  }

  /** {@return how long the head of the queue lets newcomers overtake it} */
  public Duration patience() {
    return values.patience;
  }

  /** {@return this process's label, or the empty string} */
  public String label() {
    return values.label;
  }

  /** {@return what runs after a holder's death} */
  public Consumer<? super SharedLock> ownerDeathHandler() {
    return values.ownerDeathHandler;
  }

  @Override
  public String toString() {
    return ("LockOptions[capacity=%s, permissions=%s, waitStrategy=%s, patience=%s, label=%s,"
            + " keyLimit=%s]")
        .formatted(
            capacity(),
            PosixFilePermissions.toString(permissions()),
            waitStrategy(),
            patience(),
            label(),
            keyLimit());
  }
}

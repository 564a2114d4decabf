package io.shmlock.bench.locks;

import static io.shmlock.bench.locks.Call.PLAIN;
import static io.shmlock.bench.locks.Call.TIMED;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.WaitStrategy;
import io.shmlock.harness.Jvm;
import io.shmlock.layout.Layout;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/** The locks that are measured, each with the way in which it is called. */
public enum Contestant {
  SHMLOCK("shmlock, timed", TIMED),
  SHMLOCK_PLAIN("shmlock, plain", PLAIN),
  SHMLOCK_MIXED("shmlock, timed, one JVM plain", TIMED),
  SHMLOCK_AGRONA("shmlock, timed, Agrona back end", TIMED),
  SHMLOCK_7776("shmlock, timed, capacity 7,776", TIMED),
  SHMLOCK_SPIN("shmlock, busy spin", PLAIN),
  SHMLOCK_STRICT("shmlock, patience zero", PLAIN),
  SHMLOCK_AGENT("shmlock, through the agent", PLAIN),
  PORTABLE("portable back end, timed", TIMED),
  PORTABLE_PLAIN("portable back end, plain", PLAIN),
  REVISION("earlier revision, timed", TIMED),
  REVISION_PLAIN("earlier revision, plain", PLAIN),
  REVISION_MIXED("earlier revision, timed, one JVM plain", TIMED),
  RELEASE("first release, timed", TIMED),
  RELEASE_PLAIN("first release, plain", PLAIN),
  TREE("the tree alone", PLAIN),
  TREE_SPIN("the tree alone, busy spin", PLAIN),
  FLOOR("spin lock (the floor)", PLAIN),
  KEY("KeyLock, timed", TIMED),
  KEY_PLAIN("KeyLock, plain", PLAIN),
  REENTRANT("ReentrantLock, timed", TIMED),
  REENTRANT_PLAIN("ReentrantLock, plain", PLAIN),
  REENTRANT_RW("ReentrantReadWriteLock, timed", TIMED),
  REENTRANT_RW_PLAIN("ReentrantReadWriteLock, plain", PLAIN),
  STAMPED("StampedLock", PLAIN),
  RWLOCK_C("C rwlock, timed", TIMED),
  RWLOCK_C_PLAIN("C rwlock, plain", PLAIN),
  RWLOCK_C_WRITERS("C rwlock, writers first", PLAIN),
  PTHREAD_C("C mutex, timed", TIMED),
  PTHREAD_C_PLAIN("C mutex, plain", PLAIN),
  PTHREAD_JNA("C mutex through JNA", PLAIN),
  CHRONICLE("Chronicle Algorithms", PLAIN),
  CHRONICLE_QUEUE("Chronicle Queue", PLAIN),
  FILELOCK("FileChannel.lock", PLAIN),
  LOCK_MAP("map of ReentrantLocks", PLAIN),
  RESOLVER("Maven resolver's file locks", PLAIN),
  RESOLVER_KEEPING("Maven resolver, keeping its files", PLAIN),
  SPRING_JDBC("Spring's JDBC registry", PLAIN),
  MEMORY("SharedMemory", PLAIN),
  MEMORY_1GIB("SharedMemory of 1 GiB", PLAIN),
  RAW_WRITES("shmlock with raw writes", PLAIN),
  LMDB("LMDB", PLAIN),
  SQLITE("SQLite", PLAIN),
  NONE("no lock", PLAIN);

  private final String title;
  private final Call call;

  Contestant(String title, Call call) {
    this.title = title;
    this.call = call;
  }

  /** The name on the command line. */
  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The name in tables. */
  public String title() {
    return title;
  }

  public Call call() {
    return call;
  }

  /** How the process with a number calls it. */
  public Call callAt(int seat) {
    return seat == 0 && (this == SHMLOCK_MIXED || this == REVISION_MIXED) ? PLAIN : call;
  }

  /** This lock, called as the other one is, if it is measured in both ways. */
  public Contestant calledLike(Contestant other) {
    if (other.call == TIMED) {
      return this;
    }
    return switch (this) {
      case SHMLOCK -> SHMLOCK_PLAIN;
      case RELEASE -> RELEASE_PLAIN;
      case REVISION -> REVISION_PLAIN;
      case REENTRANT -> REENTRANT_PLAIN;
      case REENTRANT_RW -> REENTRANT_RW_PLAIN;
      case RWLOCK_C -> RWLOCK_C_PLAIN;
      case PTHREAD_C -> PTHREAD_C_PLAIN;
      default -> this;
    };
  }

  /** Whether its worker is the C program. */
  public boolean isInC() {
    return switch (this) {
      case PTHREAD_C, PTHREAD_C_PLAIN, RWLOCK_C, RWLOCK_C_PLAIN, RWLOCK_C_WRITERS -> true;
      default -> false;
    };
  }

  /** Whether it keeps data, and so is opened as {@link Accounts} and not as a lock. */
  public boolean keepsData() {
    return switch (this) {
      case MEMORY, MEMORY_1GIB, RAW_WRITES, LMDB, SQLITE -> true;
      default -> false;
    };
  }

  /** Whether it excludes only the threads of one JVM. */
  public boolean isLocal() {
    return switch (this) {
      case REENTRANT, REENTRANT_PLAIN, REENTRANT_RW, REENTRANT_RW_PLAIN, STAMPED, LOCK_MAP -> true;
      default -> false;
    };
  }

  /** Whether several threads of a JVM can wait for it at once. */
  public boolean servesThreads() {
    return this != FILELOCK && this != TREE && this != TREE_SPIN && this != PTHREAD_JNA;
  }

  /** The lock of a JVM that holds while this one waits. */
  public Contestant holder() {
    return this == PTHREAD_C || this == PTHREAD_C_PLAIN ? PTHREAD_JNA : this;
  }

  /** The flags without which it cannot run. A back end that cannot load is an error. */
  public List<String> jvmFlags() {
    return switch (this) {
      case SHMLOCK_AGRONA -> List.of(Jvm.AGRONA_FLAG, "-Dshmlock.memory=agrona");
      case PORTABLE, PORTABLE_PLAIN -> List.of("-Dshmlock.platform=portable");
      case LMDB ->
          List.of(
              "--add-opens=java.base/java.nio=ALL-UNNAMED",
              "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED");
      // By default it unlinks a file as it opens it, so each JVM locks a file of its own.
      case RESOLVER_KEEPING -> List.of("-Daether.named.file-lock.deleteLockFiles=false");
      case FLOOR -> List.of(Jvm.AGRONA_FLAG);
      case CHRONICLE, CHRONICLE_QUEUE ->
          List.of(
              "--add-opens=java.base/java.lang=ALL-UNNAMED",
              "--add-opens=java.base/java.lang.reflect=ALL-UNNAMED",
              "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
              "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
              "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED",
              "-Dchronicle.analytics.disable=true");
      default -> List.of();
    };
  }

  /** Readies a new board, before any process opens the lock. */
  public void prepare(Board board) {
    if (holder() == PTHREAD_JNA) {
      PthreadMutex.initialise(board);
    }
  }

  /**
   * Opens the lock in this JVM. The caller closes it if it is {@link AutoCloseable}.
   *
   * @param file where a lock goes that does not lie on the board
   * @param seat this process's number in the trial, from 0
   */
  public Lock open(Board board, Path file, int seat) throws IOException {
    LockOptions defaults = LockOptions.defaults();
    return switch (this) {
      case SHMLOCK,
          SHMLOCK_PLAIN,
          SHMLOCK_MIXED,
          SHMLOCK_AGRONA,
          SHMLOCK_AGENT,
          PORTABLE,
          PORTABLE_PLAIN,
          REVISION,
          REVISION_PLAIN,
          REVISION_MIXED,
          RELEASE,
          RELEASE_PLAIN ->
          SharedLock.open(file);
      case SHMLOCK_7776 -> SharedLock.open(file, defaults.withCapacity(Layout.MAX_CAPACITY));
      case SHMLOCK_SPIN ->
          SharedLock.open(file, defaults.withWaitStrategy(WaitStrategy.busySpin()));
      case SHMLOCK_STRICT -> SharedLock.open(file, defaults.withPatience(Duration.ZERO));
      case TREE, TREE_SPIN -> new TreeAlone(file, seat, this == TREE_SPIN);
      case FLOOR -> new SpinLock(board);
      case REENTRANT, REENTRANT_PLAIN -> new ReentrantLock();
      case PTHREAD_C, PTHREAD_C_PLAIN, PTHREAD_JNA -> new PthreadMutex(board);
      case CHRONICLE -> new ChronicleSpinLock(board);
      case CHRONICLE_QUEUE -> new ChronicleQueueLock(file);
      case FILELOCK -> new ChannelLock(file);
      case REENTRANT_RW, REENTRANT_RW_PLAIN -> new WriteSide(new ReentrantReadWriteLock());
      case STAMPED -> new WriteSide(new StampedLock().asReadWriteLock());
      case KEY, KEY_PLAIN, LOCK_MAP, RESOLVER, RESOLVER_KEEPING, SPRING_JDBC ->
          board.keep(Registry.open(this, file)).get(Registry.keyOf(0));
      case NONE -> new NoLock();
      case RWLOCK_C,
          RWLOCK_C_PLAIN,
          RWLOCK_C_WRITERS,
          MEMORY,
          MEMORY_1GIB,
          RAW_WRITES,
          LMDB,
          SQLITE ->
          throw new IllegalStateException(title + " is not a Lock");
    };
  }

  /** The read side of a lock that {@link #open} has returned. */
  public static Lock readSideOf(Lock lock) {
    return lock instanceof SharedLock shared ? shared.readLock() : ((TwoSided) lock).readSide();
  }
}

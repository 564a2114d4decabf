package io.shmlock.bench.locks;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.WaitStrategy;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.layout.Layout;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** The locks that are measured. */
public enum Contestant {
  SHMLOCK("shmlock"),
  SHMLOCK_VARHANDLE("shmlock, VarHandle back end"),
  SHMLOCK_7776("shmlock, capacity 7,776"),
  SHMLOCK_SPIN("shmlock, busy spin"),
  SHMLOCK_STRICT("shmlock, patience zero"),
  SHMLOCK_AGENT("shmlock, through the agent"),
  TREE("the tree alone"),
  TREE_SPIN("the tree alone, busy spin"),
  FLOOR("spin lock (the floor)"),
  REENTRANT("ReentrantLock"),
  PTHREAD_C("pthread mutex from C"),
  PTHREAD_JNA("pthread mutex through JNA"),
  FILELOCK("FileChannel.lock"),
  NONE("no lock");

  private final String title;

  Contestant(String title) {
    this.title = title;
  }

  /** The name on the command line. */
  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The name in tables and charts. */
  public String title() {
    return title;
  }

  public boolean isPeer() {
    return !name().startsWith("SHMLOCK") && !name().startsWith("TREE");
  }

  /** What a JVM needs in order to run this lock. A back end that cannot load is an error. */
  public List<String> jvmFlags() {
    return List.of("-Dshmlock.memory=" + (this == SHMLOCK_VARHANDLE ? "varhandle" : "agrona"));
  }

  /** Readies a new board, before any process opens the lock. */
  public void prepare(Board board) {
    if (this == PTHREAD_C || this == PTHREAD_JNA) {
      PthreadMutex.initialise(board);
    }
  }

  /**
   * Opens the lock in this JVM. The caller closes it if it is {@link AutoCloseable}.
   *
   * @param seat this process's number in the trial, from 0
   */
  public Lock open(Board board, int seat) throws IOException {
    LockOptions defaults = LockOptions.defaults();
    return switch (this) {
      case SHMLOCK, SHMLOCK_VARHANDLE, SHMLOCK_AGENT -> SharedLock.open(board.lockFile());
      case SHMLOCK_7776 ->
          SharedLock.open(board.lockFile(), defaults.withCapacity(Layout.MAX_CAPACITY));
      case SHMLOCK_SPIN ->
          SharedLock.open(board.lockFile(), defaults.withWaitStrategy(WaitStrategy.busySpin()));
      case SHMLOCK_STRICT ->
          SharedLock.open(board.lockFile(), defaults.withPatience(Duration.ZERO));
      case TREE -> new TreeAlone(board.lockFile(), seat, Rest.FUTEX);
      case TREE_SPIN -> new TreeAlone(board.lockFile(), seat, Rest.SPIN);
      case FLOOR -> new SpinLock(board);
      case REENTRANT -> new ReentrantLock();
      case PTHREAD_C, PTHREAD_JNA -> new PthreadMutex(board);
      case FILELOCK -> new ChannelLock(board.lockFile());
      case NONE -> new NoLock();
    };
  }
}

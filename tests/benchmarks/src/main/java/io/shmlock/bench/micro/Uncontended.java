package io.shmlock.bench.micro;

import io.shmlock.bench.locks.Board;
import io.shmlock.bench.locks.Call;
import io.shmlock.bench.locks.Contestant;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One thread's passage through a free lock. Each fork runs the one lock that a property names. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH calls open first.
public class Uncontended {
  public static final String LOCK = "bench.lock";
  public static final String DIRECTORY = "bench.directory";
  public static final String TRIAL = "bench.trial";

  private Board board;
  private Lock lock;
  private Call call;
  private long passages;

  @SuppressWarnings("UnusedVariable") // It keeps the allocation.
  private byte[] gap;

  @Setup(Level.Trial)
  public void open() throws IOException {
    board = openBoard();
    Contestant contestant = contestant();
    shiftHeap();
    lock = contestant.open(board, board.lockFile(), 0);
    call = contestant.call();
    shiftHeap();
  }

  /** Else every fork would put its objects at the same offsets in their pages, good or bad. */
  private void shiftHeap() {
    gap = new byte[ThreadLocalRandom.current().nextInt(Board.BYTES)];
  }

  static Contestant contestant() {
    return Contestant.valueOf(System.getProperty(LOCK));
  }

  static Board openBoard() throws IOException {
    return new Board(
        Path.of(System.getProperty(DIRECTORY)), Long.parseLong(System.getProperty(TRIAL)));
  }

  @Benchmark
  public void passage() throws InterruptedException {
    call.enter(lock);
    try {
      passages++;
    } finally {
      lock.unlock();
    }
  }

  @TearDown(Level.Trial)
  public void close() {
    board.set(Board.Word.COUNTER, passages);
  }
}

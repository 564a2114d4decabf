package io.shmlock.bench.worker;

import io.shmlock.bench.locks.Board;
import io.shmlock.bench.locks.Contestant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Lock;
import org.HdrHistogram.Histogram;

/** A worker's part in one trial, from OPEN to CLOSE. */
@SuppressWarnings("LockNotBeforeTry") // A failure ends the process.
final class Participant {
  private final Contestant contestant;
  private final int seat;
  private final Board board;
  private final ExecutorService holder = Executors.newSingleThreadExecutor();
  private Lock lock;

  Participant(Contestant contestant, Path directory, long trial, int seat) throws IOException {
    this.contestant = contestant;
    this.seat = seat;
    this.board = new Board(directory, trial);
    this.lock = contestant.open(board, seat);
  }

  Reply obey(Command command, long[] arguments) throws Exception {
    return switch (command) {
      case CONTEND ->
          new Passages(lock, board, seat, arguments[1], arguments[2])
              .run(Math.toIntExact(arguments[0]));
      case HAND_OFF ->
          new Relay(lock, board, seat)
              .run(Math.toIntExact(arguments[0]), arguments[1], arguments[2], arguments[3]);
      case HOLD -> holder.submit(lock::lock, new Reply()).get();
      case RELEASE -> holder.submit(lock::unlock, new Reply()).get();
      case ENTER -> enter();
      case TIME_OUT -> new FailedWaits(lock).timeOut(arguments[0], arguments[1]);
      case GIVE_UP -> new FailedWaits(lock).giveUp(arguments[0], arguments[1]);
      case INTERRUPT -> new FailedWaits(lock).interrupt(arguments[0]);
      case ABORT -> new FailedWaits(lock).abort(arguments[0]);
      case REOPEN -> reopen(arguments[0], arguments[1] == 1);
      case CLOSE -> close();
      case OPEN, ALONE -> throw new IllegalArgumentException(command + " is out of place");
    };
  }

  private Reply enter() {
    System.out.println(Reply.RUNNING);
    lock.lock();
    long entered = System.nanoTime();
    lock.unlock();
    return new Reply().with("entered", entered);
  }

  private Reply reopen(long attempts, boolean anew) throws Exception {
    Histogram times = Reply.newHistogram();
    for (long attempt = 0; attempt < attempts; attempt++) {
      closeLock();
      if (anew) {
        Files.delete(board.lockFile());
      }
      long start = System.nanoTime();
      lock = contestant.open(board, seat);
      lock.lock();
      lock.unlock();
      times.recordValue(System.nanoTime() - start);
    }
    return new Reply().with("times", times);
  }

  private Reply close() throws Exception {
    holder.shutdown();
    closeLock();
    board.close();
    return new Reply();
  }

  private void closeLock() throws Exception {
    if (lock instanceof AutoCloseable closeable) {
      closeable.close();
    }
  }
}

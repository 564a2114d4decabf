package io.shmlock.bench.worker;

import io.shmlock.bench.locks.Board;
import io.shmlock.bench.locks.Call;
import io.shmlock.bench.locks.Contestant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Lock;
import org.HdrHistogram.Histogram;

/** The part of a worker that has a lock. */
@SuppressWarnings("LockNotBeforeTry") // A failure ends the process.
final class Participant implements Role {
  private final Contestant contestant;
  private final Call call;
  private final int seat;
  private final Board board;
  private final ExecutorService holder = Executors.newSingleThreadExecutor();

  /** The trial's lock, and then any further ones. */
  private final List<Lock> locks = new ArrayList<>();

  Participant(Contestant contestant, Path directory, long trial, int seat) throws IOException {
    this.contestant = contestant;
    this.call = contestant.callAt(seat);
    this.seat = seat;
    this.board = new Board(directory, trial);
    locks.add(contestant.open(board, board.lockFile(), seat));
  }

  @Override
  public Reply obey(Command command, long[] arguments) throws Exception {
    Lock lock = locks.get(0);
    return switch (command) {
      case CONTEND ->
          new Contenders(lock, call, board, seat)
              .run(Math.toIntExact(arguments[0]), arguments[1], arguments[2], arguments[3]);
      case HAND_OFF ->
          new Relay(lock, call, board, seat)
              .run(Math.toIntExact(arguments[0]), arguments[1], arguments[2], arguments[3]);
      case HOLD -> holder.submit(() -> locks.forEach(Lock::lock), new Reply()).get();
      case RELEASE -> holder.submit(() -> locks.forEach(Lock::unlock), new Reply()).get();
      case ENTER -> enter(lock);
      case TIME_OUT -> new FailedWaits(lock).timeOut(arguments[0], arguments[1]);
      case GIVE_UP -> new FailedWaits(lock).giveUp(arguments[0], arguments[1]);
      case INTERRUPT -> new FailedWaits(lock).interrupt(arguments[0]);
      case ABORT -> new FailedWaits(lock).abort(arguments[0]);
      case REOPEN -> reopen(arguments[0], arguments[1] == 1);
      case OPEN_MORE -> openMore(arguments[0]);
      case TAKE_TURNS ->
          new Turns(
                  locks, call, board, Math.toIntExact(arguments[0]), Math.toIntExact(arguments[1]))
              .run(arguments[2]);
      case NEW_THREADS -> new NewThreads(lock, call).run(arguments[0]);
      case READ_MARKED -> readMarked(lock, arguments[0]);
      case WEAR -> new Wear(contestant, board.lockFile(), arguments[1]).run(arguments[0]);
      case CLOSE -> close();
      case OPEN, ALONE, TRANSFER, STALL, READ_WATCHED ->
          throw new IllegalArgumentException(command + " is out of place");
    };
  }

  private Reply enter(Lock lock) throws InterruptedException {
    System.out.println(Reply.RUNNING);
    call.enter(lock);
    long entered = System.nanoTime();
    lock.unlock();
    return new Reply().with("entered", entered);
  }

  private Reply readMarked(Lock lock, long count) throws InterruptedException {
    Lock readSide = Contestant.readSideOf(lock);
    SystemCalls.mark();
    for (long made = 0; made < count; made++) {
      call.enterToRead(lock, readSide);
      readSide.unlock();
    }
    SystemCalls.mark();
    return new Reply();
  }

  private Reply reopen(long attempts, boolean anew) throws Exception {
    Histogram times = Reply.newHistogram();
    for (long attempt = 0; attempt < attempts; attempt++) {
      closeLocks();
      if (anew) {
        Files.delete(board.lockFile());
      }
      long start = System.nanoTime();
      Lock lock = contestant.open(board, board.lockFile(), seat);
      call.enter(lock);
      lock.unlock();
      times.recordValue(System.nanoTime() - start);
      locks.add(lock);
    }
    return new Reply().with("times", times);
  }

  private Reply openMore(long count) throws IOException {
    while (locks.size() < count) {
      locks.add(contestant.open(board, Path.of(board.lockFile() + "." + locks.size()), seat));
    }
    return new Reply();
  }

  private Reply close() throws Exception {
    holder.shutdown();
    closeLocks();
    board.closeRegistries();
    return new Reply();
  }

  private void closeLocks() throws Exception {
    for (Lock lock : locks) {
      if (lock instanceof AutoCloseable closeable) {
        closeable.close();
      }
    }
    locks.clear();
  }
}

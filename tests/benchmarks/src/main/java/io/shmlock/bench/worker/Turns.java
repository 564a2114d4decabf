package io.shmlock.bench.worker;

import io.shmlock.bench.locks.Board;
import io.shmlock.bench.locks.Board.Word;
import io.shmlock.bench.locks.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;

/**
 * Threads that take turns, each on a CPU of its own, so that nobody ever finds a lock held. In its
 * turn a thread goes round the locks.
 */
final class Turns {
  private static final int LEAD_INS_IN_A_WINDOW = 8;

  private final Lock[] locks;
  private final Call call;
  private final Board board;
  private final int threads;
  private final int passagesInATurn;

  /** The numbers of locks and threads are powers of two. */
  Turns(List<Lock> locks, Call call, Board board, int threads, int passagesInATurn) {
    this.locks = locks.toArray(Lock[]::new);
    this.call = call;
    this.board = board;
    this.threads = threads;
    this.passagesInATurn = passagesInATurn;
  }

  Reply run(long nanos) throws InterruptedException, ExecutionException {
    int[] cpus = Affinity.allowedCpus();
    CountDownLatch pinned = new CountDownLatch(threads);
    List<Future<Long>> running = new ArrayList<>();
    for (int thread = 0; thread < threads; thread++) {
      int number = thread;
      running.add(Threads.start(() -> takeTurns(number, cpus[number], pinned)));
    }
    pinned.await();
    TimeUnit.NANOSECONDS.sleep(nanos / LEAD_INS_IN_A_WINDOW);
    long start = System.nanoTime();
    long before = board.get(Word.COUNTER);
    TimeUnit.NANOSECONDS.sleep(nanos);
    long turns = board.get(Word.COUNTER) - before;
    long elapsed = System.nanoTime() - start;
    board.set(Word.PHASE, Board.Phase.OVER.code());
    long total = 0;
    for (Future<Long> thread : running) {
      total += thread.get();
    }
    return new Reply()
        .with("passages", turns * passagesInATurn)
        .with("elapsed", elapsed)
        .with("total", total);
  }

  private long takeTurns(int number, int cpu, CountDownLatch pinned) throws InterruptedException {
    Affinity.pinTo(cpu);
    pinned.countDown();
    long passages = 0;
    while (board.get(Word.PHASE) != Board.Phase.OVER.code()) {
      passages += takeTurnIfDue(number);
    }
    return passages;
  }

  private int takeTurnIfDue(int number) throws InterruptedException {
    long turn = board.get(Word.COUNTER);
    if ((turn & (threads - 1)) != number) {
      Thread.onSpinWait();
      return 0;
    }
    makePassages();
    board.set(Word.COUNTER, turn + 1);
    return passagesInATurn;
  }

  /** Among the polls for a turn, the JIT would take these calls for rare in some runs. */
  @SuppressWarnings("LockNotBeforeTry") // A failure ends the process.
  private void makePassages() throws InterruptedException {
    for (int passage = 0; passage < passagesInATurn; passage++) {
      Lock lock = locks[passage & (locks.length - 1)];
      call.enter(lock);
      lock.unlock();
    }
  }
}

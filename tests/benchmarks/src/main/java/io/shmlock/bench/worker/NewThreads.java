package io.shmlock.bench.worker;

import io.shmlock.bench.locks.Call;
import java.util.concurrent.locks.Lock;
import org.HdrHistogram.Histogram;

/** Times by turns the first passage of a new thread, and the start and join of an idle one. */
record NewThreads(Lock lock, Call call) {
  /**
   * Whether a passage reaches a new page of the stack, which is a fault, depends on where it
   * begins. A frame takes 16 bytes or more, so this many depths cover a page.
   */
  private static final int DEPTHS = 256;

  Reply run(long attempts) throws InterruptedException {
    Histogram passages = Reply.newHistogram();
    Histogram lives = Reply.newHistogram();
    for (long attempt = 0; attempt < attempts; attempt++) {
      long frames = attempt % DEPTHS;
      live(() -> passages.recordValue(Threads.resultOf(() -> timePassageBelow(frames))));
      lives.recordValue(live(() -> {}));
    }
    return new Reply().with("times", passages).with("lives", lives);
  }

  private long timePassageBelow(long frames) throws InterruptedException {
    return frames > 0 ? timePassageBelow(frames - 1) : timePassage();
  }

  private long timePassage() throws InterruptedException {
    long start = System.nanoTime();
    call.enter(lock);
    lock.unlock();
    return System.nanoTime() - start;
  }

  private static long live(Runnable task) throws InterruptedException {
    Thread thread = new Thread(task);
    long start = System.nanoTime();
    thread.start();
    thread.join();
    return System.nanoTime() - start;
  }
}

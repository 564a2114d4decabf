package io.shmlock.bench.worker;

import io.shmlock.bench.locks.Board;
import io.shmlock.bench.locks.Board.Phase;
import io.shmlock.bench.locks.Board.Word;
import java.util.concurrent.locks.Lock;
import org.HdrHistogram.Histogram;

/**
 * One process's part in a contended trial. The lead-in and the window run the same methods, and
 * those return often, so the window runs ordinary compiled code and no branch in it is new.
 */
@SuppressWarnings("LockNotBeforeTry") // A failure ends the process.
final class Passages {
  private static final int BATCH = 64;
  private static final long MULTIPLIER = 6364136223846793005L;
  private static final long INCREMENT = 1442695040888963407L;
  private static final int FRACTION_BITS = 16;

  private final Lock lock;
  private final long phase;
  private final long counter;
  private final long inside;
  private final long outside;
  private final Histogram waits = Reply.newHistogram();
  private long random;

  /** With no time inside, the trial is saturated and the clock is never read. */
  Passages(Lock lock, Board board, int seat, long inside, long outside) {
    this.lock = lock;
    this.phase = board.addressOf(Word.PHASE);
    this.counter = board.addressOf(Word.COUNTER);
    this.inside = inside;
    this.outside = outside;
    this.random = seat + 1L;
  }

  Reply run(int cpu) {
    Affinity.moveTo(cpu);
    long compilingBefore = Meters.compilingNanos();
    pass();
    System.out.println(Reply.RUNNING);
    long before = 1 + passDuring(Phase.LEAD_IN.code());
    waits.reset();
    long cpuBefore = Meters.cpuNanos();
    long bytesBefore = Meters.allocatedBytes();
    long passages = passDuring(Phase.WINDOW.code());
    long bytes = Meters.allocatedBytes() - bytesBefore;
    long cpuNanos = Meters.cpuNanos() - cpuBefore;
    return new Reply()
        .with("cpu", cpuNanos)
        .with("compiling", Meters.compilingNanos() - compilingBefore)
        .with("passages", passages)
        .with("total", before + passages)
        .with("bytes", bytes)
        .with("times", waits);
  }

  private long passDuring(long wanted) {
    long passages = 0;
    int batch;
    do {
      batch = inside == 0 ? saturate(wanted) : work(wanted);
      passages += batch;
    } while (batch == BATCH);
    return passages;
  }

  private int saturate(long wanted) {
    int passages = 0;
    for (; goesOn(passages, wanted); passages++) {
      pass();
    }
    return passages;
  }

  /** One branch for both ends, so that the end of a phase does not deoptimise the loop. */
  private boolean goesOn(int passages, long wanted) {
    return ((Board.read(phase) ^ wanted) | (passages / BATCH)) == 0;
  }

  private void pass() {
    lock.lock();
    Board.write(counter, Board.read(counter) + 1);
    lock.unlock();
  }

  /** The work is reading the clock, so timing the wait adds nothing to it. */
  private int work(long wanted) {
    int passages = 0;
    for (long asked = System.nanoTime(); goesOn(passages, wanted); passages++) {
      lock.lock();
      long entered = System.nanoTime();
      long count = Board.read(counter);
      Meters.spinUntil(entered + inside);
      Board.write(counter, count + 1);
      lock.unlock();
      long unlocked = System.nanoTime();
      waits.recordValue(entered - asked);
      asked = Meters.spinUntil(unlocked + nextTimeOutside());
    }
    return passages;
  }

  /** From half to one and a half of the mean, or the processes would fall into step. */
  private long nextTimeOutside() {
    random = random * MULTIPLIER + INCREMENT;
    return outside / 2 + (((random >>> (Long.SIZE - FRACTION_BITS)) * outside) >> FRACTION_BITS);
  }
}

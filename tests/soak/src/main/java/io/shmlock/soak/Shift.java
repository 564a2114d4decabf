package io.shmlock.soak;

import static io.shmlock.soak.Board.Word.CLOSES;
import static io.shmlock.soak.Board.Word.LULL;
import static io.shmlock.soak.Board.Word.THREADS;

import io.shmlock.harness.VirtualThreads;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * A worker's time with one handle: two threads pass through the lock, and a third awaits letters.
 * It ends with a close under the two. That comes only after all three have got through unaided, so
 * that it cannot cover up a hang.
 */
final class Shift {
  private interface Job {
    void run() throws InterruptedException, IOException;
  }

  private static final int LONGEST_MILLIS = 200;
  private static final int PASSAGES_PER_LOOK_AT_THE_MOOD = 64;
  private static final int PASSAGES_PER_LETTER = 16;
  private static final int PASSAGES_PER_LETTER_IN_A_RUSH = 4096;
  private static final int PASSAGES_PER_ATTEMPT_IN_A_RUSH = 64;
  private static final int THREADS_PER_DEATH = 100;
  private static final long NANOS_BETWEEN_VISITS = 5_000_000;
  private static final long NANOS_BETWEEN_PASSAGES_IN_A_LULL = 20_000_000;

  private final Board board;
  private final Journal journal;
  private final Guard guard;
  private final Witness witness;
  private final Mailbox mailbox;
  private final CountDownLatch gotThrough = new CountDownLatch(2);
  private volatile boolean ending;
  private volatile boolean closing;

  Shift(Board board, Badge badge, Journal journal, Guard guard) {
    this.board = board;
    this.journal = journal;
    this.guard = guard;
    this.witness = new Witness(board, badge, journal);
    this.mailbox = new Mailbox(board, badge, witness);
  }

  void work(Mood mood, Runnable close) throws InterruptedException {
    List<Thread> passers = List.of(start(this::passUntilClosed), start(this::passUntilClosed));
    Thread reader = start(this::readLetters);
    Thread.sleep(random(mood == Mood.RUSH ? 2 * LONGEST_MILLIS : LONGEST_MILLIS));
    ending = true;
    reader.join();
    gotThrough.await();
    closing = true;
    close.run();
    board.increment(CLOSES);
    for (Thread passer : passers) {
      passer.join();
    }
  }

  private void passUntilClosed() throws InterruptedException, IOException {
    Mood mood = board.mood();
    boolean counted = false;
    for (long passage = 0; !closing || mood != Mood.CHURN; passage++) {
      if (mood != Mood.RUSH || passage % PASSAGES_PER_LOOK_AT_THE_MOOD == 0) {
        mood = board.mood();
      }
      if (board.get(LULL) != 0) {
        LockSupport.parkNanos(NANOS_BETWEEN_PASSAGES_IN_A_LULL);
      }
      if (!counted && ending) {
        guard.lock();
        inside(mood);
        counted = true;
        gotThrough.countDown();
      } else if (mood == Mood.CHURN) {
        start(this::passOnceOrDie).join();
      } else {
        pass(mood);
      }
    }
  }

  private void pass(Mood mood) throws InterruptedException, IOException {
    if (random(mood == Mood.RUSH ? PASSAGES_PER_ATTEMPT_IN_A_RUSH : 2) != 0) {
      guard.lock();
    } else if (!guard.attempt()) {
      return;
    }
    inside(mood);
  }

  private void passOnceOrDie() throws InterruptedException, IOException {
    if (random(THREADS_PER_DEATH) != 0) {
      pass(Mood.CHURN);
      return;
    }
    guard.lock();
    witness.enter(guard);
    witness.abandon();
  }

  private void inside(Mood mood) throws IOException {
    witness.enter(guard);
    boolean lull = board.get(LULL) != 0;
    if (mood == Mood.WRITES && !lull) {
      journal.rewrite();
    }
    if (lull
        || mood == Mood.WRITES
        || random(mood == Mood.RUSH ? PASSAGES_PER_LETTER_IN_A_RUSH : PASSAGES_PER_LETTER) == 0) {
      mailbox.post(guard);
    }
    witness.leave();
    guard.unlock();
  }

  private void readLetters() throws InterruptedException {
    do {
      guard.lock();
      witness.enter(guard);
      boolean awaited = mailbox.await(guard);
      witness.leave();
      guard.unlock();
      if (!awaited) {
        LockSupport.parkNanos(NANOS_BETWEEN_VISITS);
      }
    } while (!ending);
  }

  private Thread start(Job job) {
    Runnable body = () -> runUntilClosed(job);
    boolean virtual = VirtualThreads.exist() && random(4) == 0;
    Thread thread = virtual ? VirtualThreads.unstarted(body) : new Thread(body);
    board.increment(THREADS);
    thread.start();
    return thread;
  }

  private void runUntilClosed(Job job) {
    try {
      job.run();
    } catch (IllegalStateException e) {
      if (!closing || !String.valueOf(e.getMessage()).endsWith("is closed")) {
        throw e;
      }
    } catch (InterruptedException | IOException e) {
      throw new IllegalStateException(e);
    }
  }

  private static int random(int bound) {
    return ThreadLocalRandom.current().nextInt(bound);
  }
}

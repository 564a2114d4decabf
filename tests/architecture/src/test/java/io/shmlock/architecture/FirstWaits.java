package io.shmlock.architecture;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/**
 * Waits in each way, between the first uses of two classes that mark the span in the JVM's log. It
 * has no lambda, whose linking would initialise classes of the JDK.
 */
final class FirstWaits extends Thread {
  /** Long enough for a wait to queue, patrol and start a relay. */
  private static final long WAIT_MILLIS = 50;

  private static final class Begin {
    static void mark() {}
  }

  private static final class End {
    static void mark() {}
  }

  private final Lock side;

  private FirstWaits(Lock side) {
    this.side = side;
  }

  @SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"}) // A failure ends the process.
  public static void main(String[] args) throws IOException, InterruptedException {
    SharedLock lock = SharedLock.open(Path.of(args[0]));
    Condition named = lock.condition("named");
    Condition local = lock.newCondition();
    Thread idle = new Thread();
    idle.start();
    idle.join();

    Begin.mark();
    lock.lock();
    waitInVain(lock);
    waitInVain(lock.readLock());
    if (named.await(WAIT_MILLIS, MILLISECONDS) || local.await(WAIT_MILLIS, MILLISECONDS)) {
      throw new AssertionError("nobody has signalled");
    }
    named.signalAll();
    lock.unlock();
    lock.readLock().lock();
    waitInVain(lock);
    lock.readLock().unlock();
    End.mark();
  }

  private static void waitInVain(Lock side) throws InterruptedException {
    Thread waiter = new FirstWaits(side);
    waiter.start();
    waiter.join();
  }

  @Override
  public void run() {
    try {
      if (side.tryLock(WAIT_MILLIS, MILLISECONDS)) {
        throw new AssertionError("the lock is held");
      }
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}

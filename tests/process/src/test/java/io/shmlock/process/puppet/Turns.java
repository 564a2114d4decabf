package io.shmlock.process.puppet;

import io.shmlock.SharedLock;
import java.util.concurrent.locks.Condition;

/** Two players who count in turns, by one signal each time, so that a lost signal is a hang. */
final class Turns {
  private Turns() {}

  static long take(SharedLock lock, Counter counter, int turns, int player)
      throws InterruptedException {
    Condition own = lock.condition("turn of " + player);
    Condition other = lock.condition("turn of " + (1 - player));
    for (int turn = 0; turn < turns; turn++) {
      lock.lock();
      try {
        while (counter.value() % 2 != player) {
          own.await();
        }
        counter.increment();
        other.signal();
      } finally {
        lock.unlock();
      }
    }
    return turns;
  }
}

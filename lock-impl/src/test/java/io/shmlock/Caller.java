package io.shmlock;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** A call that runs in a thread of its own. */
final class Caller<T> {
  final Thread thread;
  private final FutureTask<T> task;

  private Caller(Callable<T> call) {
    task = new FutureTask<>(call);
    thread = new Thread(task, "caller");
    thread.setDaemon(true);
  }

  static <T> Caller<T> start(Callable<T> call) {
    Caller<T> caller = new Caller<>(call);
    caller.thread.start();
    return caller;
  }

  /** Starts a call, and returns once it has joined the lock's queue. */
  static <T> Caller<T> queued(SharedLock lock, Callable<T> call) {
    int before = lock.getQueueLength();
    Caller<T> caller = start(call);
    eventually(() -> lock.getQueueLength() > before);
    return caller;
  }

  static void eventually(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(1)).atMost(Duration.ofSeconds(30)).until(condition);
  }

  /** Waits for the thread to end, and returns or throws what the call did. */
  T result() throws Exception {
    thread.join();
    try {
      return task.get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Exception cause) {
        throw cause;
      }
      throw e;
    }
  }
}

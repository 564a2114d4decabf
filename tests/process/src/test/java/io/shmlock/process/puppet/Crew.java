package io.shmlock.process.puppet;

import io.shmlock.harness.VirtualThreads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;

/** Threads that work together. The first failure of any is the failure of all. */
final class Crew {
  interface Job {
    void run() throws Exception;
  }

  private final List<Thread> threads = new ArrayList<>();
  private final List<CompletableFuture<Boolean>> ends = new ArrayList<>();
  private final CompletableFuture<Boolean> failure = new CompletableFuture<>();

  Thread start(Job job) {
    return start(false, job);
  }

  Thread start(boolean virtual, Job job) {
    CompletableFuture<Boolean> end = new CompletableFuture<>();
    Thread thread =
        newThread(
            virtual,
            () -> {
              try {
                job.run();
                end.complete(true);
              } catch (Exception | Error e) {
                failure.completeExceptionally(e);
              }
            });
    threads.add(thread);
    ends.add(end);
    thread.start();
    return thread;
  }

  /** Waits until all have ended or one has failed. */
  void join() throws InterruptedException, ExecutionException {
    CompletableFuture<?> all = CompletableFuture.allOf(ends.toArray(CompletableFuture<?>[]::new));
    CompletableFuture.anyOf(failure, all).get();
    for (Thread thread : threads) {
      thread.join();
    }
  }

  static Thread newThread(boolean virtual, Runnable body) {
    Thread thread = virtual ? VirtualThreads.unstarted(body) : new Thread(body);
    thread.setDaemon(true);
    return thread;
  }
}

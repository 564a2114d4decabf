package io.shmlock.agent.apps;

import io.shmlock.SharedLock;
import io.shmlock.harness.Ballast;
import io.shmlock.harness.EndOfStack;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;

/** An application that runs out of stack or heap. */
public class Shortages extends Locker {
  private static final int CALLS_TO_COMPILE = 20_000;

  /** The one that tests guard. */
  public void work() {}

  /** Returns each number of holds that the thread had after a call, whether or not that fitted. */
  public Set<Integer> workAtEachDepth() throws IOException, InterruptedException {
    Set<Integer> holds = new TreeSet<>();
    try (SharedLock lock = SharedLock.open(Path.of(System.getProperty("directory"), "x"))) {
      for (int call = 0; call < CALLS_TO_COMPILE; call++) {
        work();
      }
      for (EndOfStack end = new EndOfStack(); !end.isSwept(); ) {
        end.fits(this::work);
        holds.add(lock.getHoldCount() + lock.getReadHoldCount());
      }
    }
    return holds;
  }

  public void stayOnFullHeap(String millis) throws InterruptedException {
    long time = Long.parseLong(millis);
    Thread.sleep(1); // It is now linked.
    Ballast.fill();
    try {
      Thread.sleep(time);
    } finally {
      Ballast.chain = null;
    }
  }
}

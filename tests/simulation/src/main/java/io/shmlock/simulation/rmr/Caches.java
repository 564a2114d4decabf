package io.shmlock.simulation.rmr;

import io.shmlock.layout.Layout;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Observer;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.Step;
import java.util.Arrays;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/**
 * The cache-coherent model: each thread has an unbounded cache. A read is remote unless the thread
 * has a copy of the line. A write or CAS, even one that fails, is remote unless the thread has the
 * only copy, and leaves it with the only copy. A futex call counts as a write.
 */
final class Caches implements Observer {
  private final Machine machine;
  private final boolean spinsAreEndless;
  private final @Nullable IntArrayList[] sharers;
  private final IntHashSet[] copies;
  private final boolean[] invalidated;
  private final long[] remote;

  /**
   * Starts with every cache empty.
   *
   * @param spinsAreEndless whether a spin goes on until something that it has read changes. It is
   *     then skipped until a copy is invalidated, which changes no count.
   */
  Caches(Machine machine, int threads, boolean spinsAreEndless) {
    this.machine = machine;
    this.spinsAreEndless = spinsAreEndless;
    this.sharers = new IntArrayList[machine.memory().layout().length() / Layout.LINE];
    this.copies = new IntHashSet[threads];
    this.invalidated = new boolean[threads];
    this.remote = new long[threads];
    Arrays.setAll(copies, thread -> new IntHashSet());
  }

  long remoteReferencesOf(SimulatedThread thread) {
    return remote[thread.index()];
  }

  long remoteReferences() {
    return Arrays.stream(remote).sum();
  }

  @Override
  public void stepped(SimulatedThread thread, Step step, int offset, long before, long after) {
    if (step == Step.READ) {
      fetch(thread.index(), offset / Layout.LINE);
    } else if (step.touchesWord() || step == Step.SLEEP || step == Step.WAKE) {
      own(thread.index(), offset / Layout.LINE);
    }
  }

  @Override
  public boolean spinsInVain(SimulatedThread thread) {
    boolean unchanged = !invalidated[thread.index()];
    invalidated[thread.index()] = false;
    return spinsAreEndless && unchanged;
  }

  private void fetch(int thread, int line) {
    if (copies[thread].add(line)) {
      sharersOf(line).addInt(thread);
      remote[thread]++;
    }
  }

  private void own(int thread, int line) {
    IntArrayList holders = sharersOf(line);
    if (holders.size() == 1 && holders.getInt(0) == thread) {
      return;
    }
    for (int i = 0; i < holders.size(); i++) {
      int holder = holders.getInt(i);
      copies[holder].remove(line);
      if (holder != thread) {
        invalidate(holder);
      }
    }
    holders.clear();
    fetch(thread, line);
  }

  private void invalidate(int thread) {
    // A thread that is woken is about to read everything again.
    invalidated[thread] = !machine.disturb(machine.threads().get(thread));
  }

  private IntArrayList sharersOf(int line) {
    IntArrayList holders = sharers[line];
    if (holders == null) {
      holders = new IntArrayList();
      sharers[line] = holders;
    }
    return holders;
  }
}

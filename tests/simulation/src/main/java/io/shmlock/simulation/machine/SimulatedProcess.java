package io.shmlock.simulation.machine;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** Threads that share a heap, and stop and die together. */
public final class SimulatedProcess {
  final String name;
  final boolean threaded;
  final List<SimulatedThread> threads = new ArrayList<>();
  final List<OpenFile> files = new ArrayList<>();
  final IdentityHashMap<Object, Monitor> monitors = new IdentityHashMap<>(4);
  boolean frozen;
  boolean killed;

  /** A hash of all that its threads have seen, which determines their stacks and their heap. */
  long history;

  /**
   * Makes a process with no threads.
   *
   * @param threaded false if it will have one thread, whose accesses to the heap are then no steps
   */
  public SimulatedProcess(String name, boolean threaded) {
    this.name = name;
    this.threaded = threaded;
  }

  public String name() {
    return name;
  }

  public boolean isThreaded() {
    return threaded;
  }

  public boolean isFrozen() {
    return frozen;
  }

  public boolean hasFileOpen() {
    return !files.stream().allMatch(OpenFile::isClosed);
  }

  public boolean isKilled() {
    return killed;
  }

  /** Notes something that a thread has learnt other than by a step. */
  public void remember(long value) {
    history = Memory.mix(history, value);
  }
}

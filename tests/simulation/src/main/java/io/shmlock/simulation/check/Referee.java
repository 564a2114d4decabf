package io.shmlock.simulation.check;

import static io.shmlock.layout.GateWord.INCONSISTENT;

import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.simulation.Figure;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Observer;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.Step;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Judges each change of the gate and the epoch, and each call's result, by what it knows to be true
 * of the threads.
 */
final class Referee implements Observer {
  /** Far above what patience allows, and reached at once by a waiter that starves. */
  static final int STARVATION = 1_000;

  /** What a thread is doing. */
  enum Phase {
    OUTSIDE,
    ACQUIRING,
    RELEASING
  }

  private static final class Caller {
    Phase phase = Phase.OUTSIDE;
    long passagesBefore;
    long lastSignal = Long.MIN_VALUE;
    boolean mustBeTold;
    boolean told;
  }

  private final Machine machine;
  private final Figures figures;
  private final List<Caller> callers = new ArrayList<>();

  /** Whose CAS took the gate, and who has been told by a call that it has the lock. */
  private @Nullable SimulatedThread holder;

  private @Nullable SimulatedThread inside;
  private boolean unrepaired;
  private boolean faulted;
  private long passages;

  Referee(Machine machine, Figures figures) {
    this.machine = machine;
    this.figures = figures;
  }

  /** From now on the epoch may advance. */
  void noteFault() {
    faulted = true;
  }

  boolean hasSeenFault() {
    return faulted;
  }

  @Nullable SimulatedThread holder() {
    return holder;
  }

  long passages() {
    return passages;
  }

  Phase phaseOf(SimulatedThread thread) {
    return callerOf(thread).phase;
  }

  /** The running thread's call has had an abort signal or an interrupt. */
  void signalled() {
    callerOf(machine.running()).lastSignal = machine.now();
  }

  boolean wasSignalledSince(SimulatedThread thread, long time) {
    return callerOf(thread).lastSignal >= time;
  }

  /** The running thread starts a call that is to end with the lock. */
  void acquiring() {
    Caller caller = callerOf(machine.running());
    caller.phase = Phase.ACQUIRING;
    caller.passagesBefore = passages;
    caller.told = false;
  }

  /** Its owner-death handler runs. */
  void told() {
    machine.note(machine.running(), "is told that a holder died");
    callerOf(machine.running()).told = true;
  }

  /** Its call has returned the lock. */
  void acquired() {
    SimulatedThread thread = machine.running();
    Caller caller = end("has the lock");
    if (inside != null && !inside.isDead()) {
      machine.fail("exclusion: " + thread + " and " + inside + " both have the lock");
    } else if (holder != thread) {
      machine.fail("result: " + thread + " was told that it has the lock, but is not in the gate");
    } else if (caller.told != caller.mustBeTold) {
      machine.fail(
          "report: " + thread + (caller.told ? " was told of no real" : " missed a") + " death");
    }
    inside = thread;
    countPassage();
  }

  /**
   * Its call has returned without the lock.
   *
   * @param entitled whether the call had a reason to give up
   */
  void refused(boolean entitled) {
    SimulatedThread thread = machine.running();
    end("has given up");
    figures.count(Figure.ABORTS);
    if (holder == thread) {
      machine.fail("result: " + thread + " was refused the lock, but is in the gate");
    } else if (!entitled) {
      machine.fail("result: " + thread + " gave up for no reason");
    }
  }

  void releasing() {
    machine.note(machine.running(), "releases");
    callerOf(machine.running()).phase = Phase.RELEASING;
    inside = null;
  }

  void released() {
    end("has released");
    if (holder == machine.running()) {
      machine.fail("result: " + holder + " has unlocked, but is still in the gate");
    }
  }

  /** Counts the running thread's passage, which overtakes all who wait. */
  void countPassage() {
    long waited = passages - callerOf(machine.running()).passagesBefore;
    figures.add(Figure.MOST_OVERTAKES, waited);
    figures.count(Figure.PASSAGES);
    passages++;
    for (int i = 0; i < callers.size(); i++) {
      Caller caller = callers.get(i);
      SimulatedThread thread = machine.threads().get(i);
      if (caller.phase == Phase.ACQUIRING
          && passages - caller.passagesBefore > STARVATION
          && !thread.isDead()
          && !thread.process().isFrozen()) {
        machine.fail("starvation: " + thread + " was overtaken " + STARVATION + " times");
      }
    }
  }

  @Override
  public void stepped(SimulatedThread thread, Step step, int offset, long before, long after) {
    if (step == Step.SLEEP) {
      figures.add(Figure.SLEEPS, after);
    } else if (step.writes() && offset == Header.GATE) {
      judgeGate(thread, before, after);
    } else if (step.writes() && offset == Header.EPOCH) {
      figures.count(Figure.EPOCHS);
      if (!faulted) {
        machine.fail("epoch: " + thread + " renewed the tree, though there was no fault");
      }
    }
  }

  private void judgeGate(SimulatedThread thread, long before, long after) {
    SimulatedThread last = holder;
    if (GateWord.identity(before) != GateWord.identity(after)) {
      if (last != null && last != thread) {
        judgeEviction(thread, last);
      }
      holder = GateWord.isHeld(after) ? thread : null;
      callerOf(thread).mustBeTold = unrepaired;
    } else if (thread == last && !GateWord.has(after, INCONSISTENT) && callerOf(thread).told) {
      unrepaired = false;
    }
    if (GateWord.has(after, INCONSISTENT) != unrepaired) {
      machine.fail(
          unrepaired
              ? "report: " + thread + " left a holder's death unmarked"
              : "report: " + thread + " marked a death, though no holder died");
    }
  }

  private void judgeEviction(SimulatedThread thread, SimulatedThread evicted) {
    figures.count(Figure.EVICTIONS);
    unrepaired = true;
    if (!evicted.isDead()) {
      machine.fail("exclusion: " + thread + " took the gate from " + evicted + ", who lives");
    }
  }

  /** Ends the running thread's call. */
  Caller end(String outcome) {
    machine.note(machine.running(), outcome);
    machine.progress();
    Caller caller = callerOf(machine.running());
    caller.phase = Phase.OUTSIDE;
    return caller;
  }

  private Caller callerOf(SimulatedThread thread) {
    while (callers.size() <= thread.index()) {
      callers.add(new Caller());
    }
    return callers.get(thread.index());
  }
}

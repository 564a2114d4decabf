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
    int holds;
    long callBegan;
    long firstCallTime = Long.MAX_VALUE;
    long passagesBefore;
    long lastSignal = Long.MIN_VALUE;
    boolean tookGate;
    boolean mustBeTold;
    boolean told;
  }

  private final Machine machine;
  private final Figures figures;
  private final List<Caller> callers = new ArrayList<>();
  private final ReadHolds readHolds = new ReadHolds();

  /** Whose CAS took the gate, and who has been told by a call that it has the lock. */
  private @Nullable SimulatedThread holder;

  private @Nullable SimulatedThread inside;

  /** Whom the gate names, though that thread has ended or counts no hold. */
  private @Nullable SimulatedThread abandoned;

  private @Nullable Overtaking overtaking;
  private boolean unrepaired;
  private boolean faulted;
  private long passages;

  Referee(Machine machine, Figures figures) {
    this.machine = machine;
    this.figures = figures;
  }

  void boundOvertaking(Overtaking counter) {
    overtaking = counter;
    machine.observe(counter);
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

  /** Tells whether the gate names a thread, as that thread would read it. */
  boolean isInGate(SimulatedThread thread) {
    return holder == thread && !thread.hasBufferedStore(Header.GATE);
  }

  boolean isDeathUnrepaired() {
    return unrepaired;
  }

  /** The hold count that the running thread's calls have added up to. */
  int holds() {
    return callerOf(machine.running()).holds;
  }

  int readHolds() {
    return readHolds.of(machine.running());
  }

  void addHolds(int change) {
    callerOf(machine.running()).holds += change;
  }

  /** The running thread has asked for its hold count after a call that threw. */
  void settled(int holds) {
    SimulatedThread thread = machine.running();
    end("counts " + holds + " holds").holds = holds;
    if (holds > 0) {
      inside = thread;
    }
  }

  /** The running thread leaves it to others to free the gate. */
  void abandon() {
    abandoned = machine.running();
  }

  boolean hasAbandoned(SimulatedThread thread) {
    return abandoned == thread;
  }

  /** The machine's count of steps when a thread last called for the lock. */
  long callBegan(SimulatedThread thread) {
    return callerOf(thread).callBegan;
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

  boolean hadCalledBy(SimulatedThread thread, long time) {
    return callerOf(thread).firstCallTime <= time;
  }

  /** The running thread starts a call that is to end with the lock. */
  void acquiring() {
    Caller caller = callerOf(machine.running());
    caller.phase = Phase.ACQUIRING;
    caller.callBegan = machine.steps();
    caller.firstCallTime = Math.min(caller.firstCallTime, machine.now());
    caller.passagesBefore = passages;
    caller.told = false;
    caller.tookGate = false;
  }

  /** Its owner-death handler runs, or it has asked and learnt of a death. */
  void told() {
    machine.note(machine.running(), "is told that a holder died");
    callerOf(machine.running()).told = true;
  }

  /** Its call has returned the lock. */
  void acquired() {
    SimulatedThread thread = machine.running();
    Caller caller = end("has the lock");
    // An await that is given up at once need not release the lock.
    boolean neverLetGo = caller.holds > 0 && !caller.tookGate;
    if (inside != null && !inside.isDead()) {
      machine.fail("exclusion: " + thread + " and " + inside + " both have the lock");
    } else if (!isInGate(thread)) {
      machine.fail("result: " + thread + " was told that it has the lock, but is not in the gate");
    } else if (caller.told != caller.mustBeTold && !neverLetGo) {
      machine.fail(
          "report: " + thread + (caller.told ? " was told of no real" : " missed a") + " death");
    }
    requireNoReader();
    inside = thread;
    abandoned = null;
    countPassage();
  }

  /**
   * Its call has returned a read hold.
   *
   * @param handles whether the call had to run a handler, if a death is unrepaired
   */
  void read(boolean handles) {
    SimulatedThread thread = machine.running();
    boolean first = holds() + readHolds() == 0;
    Caller caller = end("has a read hold");
    if (inside != null && inside != thread && !inside.isDead()) {
      machine.fail("exclusion: " + thread + " reads while " + inside + " has the lock");
    } else if (handles && unrepaired && !caller.told) {
      machine.fail("report: " + thread + " missed a death");
    }
    readHolds.add(thread, 1);
    figures.count(readHolds.readerBeside(thread) == null ? Figure.READS : Figure.SHARED_READS);
    if (first) {
      countPassage();
    }
  }

  void releasingRead() {
    machine.note(machine.running(), "releases a read hold");
    callerOf(machine.running()).phase = Phase.RELEASING;
    readHolds.add(machine.running(), -1);
  }

  /** The running thread may change the data. */
  void requireNoReader() {
    SimulatedThread reader = readHolds.readerBeside(machine.running());
    if (reader != null) {
      machine.fail("exclusion: " + machine.running() + " has the lock while " + reader + " reads");
    }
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
    if (isInGate(thread) && thread != abandoned) {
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
    if (isInGate(machine.running())) {
      machine.fail("result: " + holder + " has unlocked, but is still in the gate");
    }
  }

  /** Counts the running thread's passage, which overtakes all who wait. */
  void countPassage() {
    long waited = passages - callerOf(machine.running()).passagesBefore;
    figures.add(Figure.MOST_OVERTAKES, waited);
    figures.count(Figure.PASSAGES);
    passages++;
    if (overtaking != null) {
      overtaking.countPassage(machine.running());
    }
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
    } else if (step == Step.BUFFERED_WRITE) {
      figures.count(Figure.BUFFERED_STORES);
    } else if (step.writes() && offset == Header.GATE) {
      judgeGate(thread, before, after);
    } else if (step.writes() && offset == Header.EPOCH) {
      figures.count(Figure.EPOCHS);
      if (!faulted && !machine.throwPoints().hasThrown()) {
        machine.fail("epoch: " + thread + " renewed the tree, though there was no fault");
      }
    }
  }

  private void judgeGate(SimulatedThread thread, long before, long after) {
    SimulatedThread last = holder;
    if (GateWord.identity(before) != GateWord.identity(after)) {
      if (last != null && last != thread) {
        judgeEviction(thread, last, after);
      }
      abandoned = null;
      holder = GateWord.isHeld(after) ? thread : null;
      callerOf(thread).tookGate = true;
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

  private void judgeEviction(SimulatedThread thread, SimulatedThread evicted, long gate) {
    figures.count(Figure.EVICTIONS);
    boolean marked = GateWord.has(gate, INCONSISTENT);
    // A call that an Error cut short may be undone by its own JVM, and is a death only if it ended.
    boolean cutShort = evicted != inside && (evicted.hasMetError() || evicted == abandoned);
    if (readHolds.readerBeside(evicted) != null) {
      // It was still waiting for that reader, and has changed nothing.
      figures.count(Figure.EVICTIONS_BESIDE_READERS);
    } else {
      boolean mayBeOutside = cutShort || (evicted != inside && GateWord.has(gate, GateWord.SHARED));
      unrepaired |= !mayBeOutside || (marked && evicted.isDead());
    }
    if (!evicted.isDead() && !(cutShort && thread.process() == evicted.process())) {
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

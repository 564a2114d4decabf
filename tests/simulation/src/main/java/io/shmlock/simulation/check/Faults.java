package io.shmlock.simulation.check;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shmlock.internal.membership.Recovery;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.ReaderWord;
import io.shmlock.simulation.Figure;
import io.shmlock.simulation.check.Referee.Phase;
import io.shmlock.simulation.check.Scenario.Trait;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Observer;
import io.shmlock.simulation.machine.SimulatedProcess;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.Step;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** What can befall the running thread of a play, and what must then hold of the others. */
final class Faults implements Observer {
  /** The bounds that the docs state, in a caller's own steps with everyone else frozen. */
  static final int ABORT_STEPS_PER_ARITY = 60;

  static final int RELEASE_STEPS = 10;

  /** Longer than a slice, so that patrols meet a dead process that still has its claim. */
  private static final long FREEING_MEMORY_NANOS = MILLISECONDS.toNanos(25);

  /** Well over the time that the lock takes to find a stall. */
  private static final long STALL_OVER_NANOS = MILLISECONDS.toNanos(250);

  private static final int FRAMES_OF_AN_ERROR = 3;
  private static final int EXTRA_EPOCHS = 3;
  private static final long DELAY_NANOS = MILLISECONDS.toNanos(1);
  private static final int MOST_ABORTS_IN_A_DELAY = 4;

  private final Play play;
  private final Machine machine;
  private final Map<SimulatedProcess, Integer> countedReads = new LinkedHashMap<>();
  private int frozen;
  private int delays;
  private @Nullable SimulatedThread soloist;
  private boolean soloIsRelease;
  private int soloSteps;
  private String error = "";

  Faults(Play play) {
    this.play = play;
    this.machine = play.machine;
  }

  /** Kills the running thread's process. The thread never takes another step. */
  void kill() {
    SimulatedThread victim = machine.running();
    if (victim.process().isKilled()) {
      return;
    }
    play.figures.count(Figure.KILLS);
    play.referee.noteFault();
    machine
        .kernel()
        .kill(
            victim,
            () -> freeMemory(victim),
            () -> {
              if (play.scenario.has(Trait.RESTARTS)) {
                play.restart(victim.process());
              }
            });
  }

  /** Stops the running thread's process until the others have got past it, and some epochs more. */
  void freeze() {
    SimulatedProcess process = machine.running().process();
    play.figures.count(Figure.FREEZES);
    play.referee.noteFault();
    frozen++;
    machine.setFrozen(process, true);
    play.spawnStagehand(
        "operator",
        () -> {
          requireProgress();
          Recovery recovery = play.openRecovery();
          for (int i = 0; i < EXTRA_EPOCHS; i++) {
            recovery.renew(machine.memory().get(Header.EPOCH), "the operator said so");
            machine.doze(MILLISECONDS.toNanos(play.random().nextInt(3)));
          }
          frozen--;
          machine.setFrozen(process, false);
        });
  }

  /** Holds the running thread back while the others get as far as they can, aborts and all. */
  void delay() {
    SimulatedThread delayed = machine.running();
    machine.setDelayed(delayed, true);
    delays++;
    play.spawnStagehand(
        "delayer",
        () -> {
          SplittableRandom random = new SplittableRandom(machine.steps());
          for (int i = random.nextInt(MOST_ABORTS_IN_A_DELAY + 1); i > 0; i--) {
            machine.await(() -> true);
            List<SimulatedThread> waiters =
                machine.threads().stream().filter(SimulatedThread::isAbortable).toList();
            if (!waiters.isEmpty()) {
              machine.abort(waiters.get(random.nextInt(waiters.size())));
            }
          }
          machine.doze(DELAY_NANOS);
          delays--;
          machine.setDelayed(delayed, false);
        });
  }

  boolean isAnyDelayed() {
    return delays > 0;
  }

  /** Tells whether a process is frozen, for whose sake the others must keep the lock busy. */
  boolean isAnyFrozen() {
    return frozen > 0;
  }

  /** Makes the running thread abort or release with everyone else frozen, if it is in a call. */
  void beginSolo() {
    SimulatedThread thread = machine.running();
    Phase phase = play.referee.phaseOf(thread);
    if (phase == Phase.OUTSIDE) {
      return;
    }
    if (phase == Phase.ACQUIRING) {
      machine.abort(thread);
    }
    soloist = thread;
    soloIsRelease = phase == Phase.RELEASING;
    setOthersFrozen(true);
  }

  /** Follows the return of each call. */
  void endSolo() {
    if (soloist == machine.running()) {
      play.figures.add(
          soloIsRelease ? Figure.MOST_RELEASE_STEPS : Figure.MOST_ABORT_STEPS, soloSteps);
      setOthersFrozen(false);
      soloist = null;
    }
  }

  @Override
  public void stepped(SimulatedThread thread, Step step, int offset, long before, long after) {
    for (int slot = 0; step == Step.ADD && slot < play.scenario.capacity(); slot++) {
      if (offset == MemberRecord.readers(slot)) {
        countedReads.put(thread.process(), ReaderWord.holds(after));
      }
    }
    if (thread == soloist && step != Step.PAUSE) {
      soloSteps++;
      boolean atGate = soloIsRelease && play.scenario.workload() != Scenario.Workload.TREE;
      int bound =
          atGate ? RELEASE_STEPS : ABORT_STEPS_PER_ARITY * machine.memory().layout().arity();
      if (soloSteps > bound) {
        machine.fail("bound: " + thread + " has taken over " + bound + " steps on its own");
      }
    }
  }

  @Override
  public void throwing(SimulatedThread thread) {
    play.figures.count(Figure.ERRORS);
    play.figures.noteStruck();
    error = " (after an Error in " + Frames.place(FRAMES_OF_AN_ERROR) + ")";
  }

  /** What a failure's message ends with. */
  String describeError() {
    return error;
  }

  private void setOthersFrozen(boolean stop) {
    for (SimulatedThread other : machine.threads()) {
      if (other != soloist) {
        machine.setFrozen(other.process(), stop);
      }
    }
  }

  private boolean isAnyReaderFrozen() {
    for (Map.Entry<SimulatedProcess, Integer> counted : countedReads.entrySet()) {
      if (counted.getKey().isFrozen() && counted.getValue() > 0) {
        return true;
      }
    }
    return false;
  }

  private void freeMemory(SimulatedThread victim) {
    if (play.scenario.has(Trait.CLAIMS_LINGER)) {
      machine.intermission();
    } else if (victim.steps() % 2 == play.random().nextInt(2)) {
      machine.doze(FREEING_MEMORY_NANOS);
    }
  }

  /**
   * A frozen holder or reader keeps its hold. Anybody else who is frozen must be got past, though
   * not by a thread whose calls were cut short by signals, or that has only just started.
   */
  private void requireProgress() {
    machine.doze(STALL_OVER_NANOS);
    long passages = play.referee.passages();
    long watchedFrom = machine.now();
    machine.doze(STALL_OVER_NANOS);
    SimulatedThread holder = play.referee.holder();
    if (play.referee.passages() > passages
        || (holder != null && holder.process().isFrozen())
        || isAnyReaderFrozen()) {
      return;
    }
    for (SimulatedThread thread : machine.threads()) {
      if (play.referee.phaseOf(thread) == Phase.ACQUIRING
          && play.referee.hadCalledBy(thread, watchedFrom)
          && !play.referee.wasSignalledSince(thread, watchedFrom)
          && !thread.isDead()
          && !thread.process().isKilled()
          && !thread.process().isFrozen()) {
        machine.fail("stall: " + thread + " does not get past a frozen process");
      }
    }
  }
}

package io.shmlock.simulation.check;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shmlock.SharedLock;
import io.shmlock.simulation.Figure;
import io.shmlock.simulation.check.Scenario.Trait;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.SimulatedThread;

/** What a thread does when a call has thrown an Error, and what must then hold. */
final class Aftermath {
  /** Two rounds of the janitor, and time for its work. */
  static final long JANITOR_NANOS = MILLISECONDS.toNanos(250);

  /** The kinds of call, by what they may leave behind. */
  enum Failed {
    /** It has not acquired. */
    ACQUIRE,

    /** It has released or not. */
    UNLOCK,

    /** It holds as before, or nothing if the Errors persist. */
    AWAIT,

    /** It holds as before. */
    OTHER
  }

  private final Play play;
  private final Machine machine;
  private final Referee referee;
  private boolean openFailed;

  Aftermath(Play play) {
    this.play = play;
    this.machine = play.machine;
    this.referee = play.referee;
  }

  /** Follows a call that threw, and leaves the referee with the thread's true hold count. */
  void settle(SharedLock lock, Failed call) {
    SimulatedThread thread = machine.running();
    noteThrown();
    if (play.scenario.has(Trait.ENDS_AFTER_ERROR)) {
      throw endThread();
    }
    boolean idles = play.scenario.has(Trait.IDLES_AFTER_ERROR);
    if (idles) {
      machine.doze(JANITOR_NANOS);
    }
    boolean outlastedJanitor = idles && referee.isInGate(thread);
    int before = referee.holds();
    int holds = lock.getHoldCount();
    boolean persistent = machine.throwPoints().isPersistent();
    boolean allowed =
        holds == before
            || (call == Failed.UNLOCK && holds == before - 1)
            || (call == Failed.AWAIT && persistent && holds == 0);
    if (!allowed) {
      machine.fail("error: " + thread + "'s hold count went from " + before + " to " + holds);
    } else if (holds > 0 && !referee.isInGate(thread)) {
      machine.fail("error: " + thread + " counts a hold, but is not in the gate");
    } else if (holds == 0 && outlastedJanitor) {
      failToFree(thread);
    } else if (holds == 0 && referee.isInGate(thread)) {
      if (persistent && (call == Failed.ACQUIRE || call == Failed.AWAIT)) {
        leaveToJanitor(thread);
      } else {
        machine.fail("error: " + thread + " counts no hold, but is in the gate");
      }
    }
    referee.settled(holds);
  }

  /** Follows an open that threw. */
  void requireNoMember() {
    SimulatedThread thread = machine.running();
    noteThrown();
    openFailed = true;
    if (machine.throwPoints().isPersistent()) {
      // It cannot even close the file, and has no janitor yet. The slot it keeps holds nobody up.
      machine.kernel().closeFilesOf(thread.process());
    }
    if (machine.kernel().hasClaim(thread.process())) {
      machine.fail("error: " + thread + "'s open failed, but has left a member");
    }
  }

  /**
   * Such an open gives up its slot as a dead member does: the record is left to the next tenant.
   */
  boolean hasOpenFailed() {
    return openFailed;
  }

  void noteThrown() {
    machine.throwPoints().endCall();
    play.figures.count(Figure.FAILED_CALLS);
    referee.end("catches the Error");
  }

  /** Returns what the running thread must throw to end, with whatever it holds. */
  ThreadEnd endThread() {
    if (referee.isInGate(machine.running())) {
      leaveToJanitor(machine.running());
    }
    return new ThreadEnd();
  }

  /** The janitor must free the gate that a thread is in, unless that thread does. */
  void leaveToJanitor(SimulatedThread thread) {
    referee.abandon();
    play.spawnStagehand(
        "watchdog",
        () -> {
          machine.doze(JANITOR_NANOS);
          if (referee.hasAbandoned(thread)) {
            failToFree(thread);
          }
        });
  }

  private void failToFree(SimulatedThread thread) {
    machine.fail("error: the janitor has left " + thread + " in the gate for two rounds");
  }
}

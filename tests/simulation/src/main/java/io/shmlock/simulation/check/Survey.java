package io.shmlock.simulation.check;

import io.shmlock.layout.TokenRecord;
import io.shmlock.simulation.check.Case.Action;
import io.shmlock.simulation.check.Case.Event;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Observer;
import io.shmlock.simulation.machine.Schedule;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.SimulatedThread.Kind;
import io.shmlock.simulation.machine.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lists the moments of a case at which a fault could strike. */
final class Survey {
  /** More than any repair takes, from the proof of a death to its last write. */
  private static final int RECOVERY_STEPS = 80;

  /** Just before one of a thread's steps, or at one of its throw points. */
  record Moment(int thread, long step) {
    Event struckBy(Action fault) {
      return new Event(fault, thread, step);
    }
  }

  private final List<Moment> everyStep = new ArrayList<>();
  private final List<Moment> everyAdd = new ArrayList<>();
  private final List<Moment> recoverySteps = new ArrayList<>();
  private final Map<SimulatedThread, Long> recoveringUntil = new HashMap<>();

  private List<SimulatedThread> threads = List.of();

  private Survey() {}

  /** Runs the case, unless the runs must stop. */
  static Survey of(Runs runs, Case base) {
    Survey survey = new Survey();
    if (runs.failure().isEmpty()) {
      runs.run(base, (play, schedule) -> survey.new Surveyor(play, schedule).attach());
    }
    return survey;
  }

  List<Moment> everyStep() {
    return everyStep;
  }

  /** Just before each atomic add, and just after it. */
  List<Moment> everyAdd() {
    return everyAdd;
  }

  List<Moment> everyThrowPoint() {
    List<Moment> points = new ArrayList<>();
    for (SimulatedThread thread : threads) {
      for (long point = 0; point < thread.throwPoints(); point++) {
        points.add(new Moment(thread.index(), point));
      }
    }
    return points;
  }

  /** The steps that follow a proof of death, or the claim of a slot, once somebody has died. */
  List<Moment> recoverySteps() {
    return recoverySteps;
  }

  private final class Surveyor implements Schedule, Observer {
    private final Play play;
    private final Schedule schedule;

    Surveyor(Play play, Schedule schedule) {
      this.play = play;
      this.schedule = schedule;
    }

    Schedule attach() {
      play.machine.observe(this);
      threads = play.machine.threads();
      return this;
    }

    @Override
    public @Nullable SimulatedThread next(Machine machine, @Nullable SimulatedThread running) {
      if (running != null && running.kind() != Kind.STAGEHAND && running.step() != Step.PAUSE) {
        Moment moment = new Moment(running.index(), running.steps());
        everyStep.add(moment);
        if (running.step() == Step.ADD) {
          everyAdd.add(moment);
          everyAdd.add(new Moment(running.index(), running.steps() + 1));
        }
        if (running.steps() < recoveringUntil.getOrDefault(running, 0L)) {
          recoverySteps.add(moment);
        }
      }
      return schedule.next(machine, running);
    }

    @Override
    public int roll(Machine machine, int sides) {
      return schedule.roll(machine, sides);
    }

    @Override
    public void stepped(SimulatedThread thread, Step step, int offset, long before, long after) {
      boolean learntOfDeath =
          (step == Step.PROBE && after == 0)
              || (step == Step.READ && TokenRecord.saysDead(after))
              || (step == Step.SYSTEM_CALL && after == 1);
      if (learntOfDeath && play.referee.hasSeenFault()) {
        recoveringUntil.put(thread, thread.steps() + RECOVERY_STEPS);
      }
    }
  }
}

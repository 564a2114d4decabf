package io.shmlock.simulation.check;

import io.shmlock.simulation.check.Case.Action;
import io.shmlock.simulation.check.Case.Event;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Schedule;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.schedule.PlainSchedule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The plain schedule, but for a list of decisions. Each pick and each roll is a decision. */
final class Script implements Schedule {
  private final Play play;
  private final List<Event> events;
  private final Schedule plain = new PlainSchedule();
  private int nextEvent;
  private long decision;

  Script(Play play, List<Event> events) {
    this.play = play;
    this.events = events;
  }

  /** The number of the next decision. */
  long decision() {
    return decision;
  }

  boolean isSpent() {
    return nextEvent == events.size();
  }

  @Override
  public @Nullable SimulatedThread next(Machine machine, @Nullable SimulatedThread running) {
    Event event = take();
    if (event == null) {
      return plain.next(machine, running);
    }
    boolean exists = event.thread() < machine.threads().size();
    SimulatedThread thread = exists ? machine.threads().get(event.thread()) : null;
    if (thread != null && event.action() == Action.ABORT) {
      machine.abort(thread);
    }
    if (running != null && thread == running && event.action() == Action.KILL) {
      play.faults.kill();
    } else if (thread != null && thread.isReady()) {
      return thread;
    } else if (thread == null || event.action() != Action.ABORT) {
      machine.fail("case: the script does not fit this code, at decision " + event.when());
    }
    return null;
  }

  @Override
  public int roll(Machine machine, int sides) {
    return (plain.roll(machine, sides) + (take() == null ? 0 : 1)) % sides;
  }

  private @Nullable Event take() {
    boolean due = !isSpent() && events.get(nextEvent).when() == decision;
    decision++;
    return due ? events.get(nextEvent++) : null;
  }
}

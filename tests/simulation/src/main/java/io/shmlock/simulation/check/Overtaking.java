package io.shmlock.simulation.check;

import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.ReaderWord;
import io.shmlock.simulation.Figure;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Observer;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.Step;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/**
 * Counts how often each other thread gets the lock, on either side, before one that is queued,
 * where nobody has any patience. A thread is queued from the step in which it raises its member's
 * count of waiting threads until it lowers that count, or if it has the gate by then, until the
 * readers have left and its call returns. A reader is not overtaken while its hold is counted.
 */
final class Overtaking implements Observer {
  private static final class Queued {
    final long since;
    final Map<SimulatedThread, Integer> overtakes = new HashMap<>();

    /** Once with a call that had begun, and once for it and each thread of its member ahead. */
    final long bound;

    int most;
    boolean left;
    boolean reading;

    Queued(long since, long threadsAhead) {
      this.since = since;
      this.bound = threadsAhead + 2;
    }
  }

  private final Play play;
  private final Machine machine;

  /** The calls under way that have queued. */
  private final Map<SimulatedThread, Queued> queued = new LinkedHashMap<>();

  Overtaking(Play play) {
    this.play = play;
    this.machine = play.machine;
  }

  @Override
  public void stepped(SimulatedThread thread, Step step, int offset, long before, long after) {
    if (!step.writes() || after == before) {
      return;
    }
    Queued own = queued.get(thread);
    if (isWordOfAMember(offset, MemberRecord::waitingThreads)) {
      if (after > before && (own == null || own.left)) {
        queued.put(thread, new Queued(machine.steps(), before));
      } else if (after < before && own != null) {
        own.left = play.referee.holder() != thread;
      }
    } else if (own != null && isWordOfAMember(offset, MemberRecord::readers)) {
      int added = ReaderWord.holds(after) - ReaderWord.holds(before);
      own.reading = added == 0 ? own.reading : added > 0;
    }
  }

  /** A thread's call has returned its first hold. */
  void countPassage(SimulatedThread taker) {
    Queued own = queued.remove(taker);
    if (own != null) {
      play.figures.count(Figure.TURNS);
      play.figures.add(Figure.OVERTAKES_BY_ONE, own.most);
    }
    for (Map.Entry<SimulatedThread, Queued> entry : queued.entrySet()) {
      Queued waiter = entry.getValue();
      if (waiter.left || waiter.reading) {
        continue;
      }
      int count = waiter.overtakes.merge(taker, 1, Integer::sum);
      waiter.most = Math.max(waiter.most, count);
      play.figures.add(Figure.MOST_OVERTAKES_BY_ONE, count);
      if (own == null && waiter.since <= play.referee.callBegan(taker)) {
        machine.fail("turns: " + taker + " did not queue behind " + entry.getKey());
      } else if (count > waiter.bound) {
        machine.fail("turns: " + taker + " overtook " + entry.getKey() + " " + count + " times");
      }
    }
  }

  private boolean isWordOfAMember(int offset, IntUnaryOperator word) {
    for (int slot : play.scenario.slots()) {
      if (offset == word.applyAsInt(slot)) {
        return true;
      }
    }
    return false;
  }
}

package io.shmlock.simulation.check;

import io.shmlock.layout.MemberRecord;
import io.shmlock.simulation.Figure;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Observer;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.Step;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Counts how often each other thread gets the lock, on either side, before one that is queued,
 * where nobody has any patience. A thread is queued from the step in which it raises its member's
 * count of waiting threads until it lowers that count, or if it has the gate by then, until the
 * readers have left and its call returns.
 */
final class Overtaking implements Observer {
  private static final class Queued {
    final long since;
    final Map<SimulatedThread, Integer> overtakes = new HashMap<>();
    int most;
    boolean left;

    Queued(long since) {
      this.since = since;
    }
  }

  private final Play play;
  private final Machine machine;
  private final long bound;

  /** The calls under way that have queued. */
  private final Map<SimulatedThread, Queued> queued = new LinkedHashMap<>();

  Overtaking(Play play) {
    this.play = play;
    this.machine = play.machine;
    this.bound = bound(play.scenario.threads());
  }

  /**
   * How often one thread may overtake another, however slowly that one wakes: once with a call that
   * had begun, and once for each thread of the waiter's member, which climb one after the other.
   */
  static long bound(int threads) {
    return 1L + threads;
  }

  @Override
  public void stepped(SimulatedThread thread, Step step, int offset, long before, long after) {
    if (!step.writes() || after == before || !isCountOfWaitingThreads(offset)) {
      return;
    }
    Queued own = queued.get(thread);
    if (after > before && (own == null || own.left)) {
      queued.put(thread, new Queued(machine.steps()));
    } else if (after < before && own != null) {
      own.left = play.referee.holder() != thread;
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
      if (waiter.left) {
        continue;
      }
      int count = waiter.overtakes.merge(taker, 1, Integer::sum);
      waiter.most = Math.max(waiter.most, count);
      play.figures.add(Figure.MOST_OVERTAKES_BY_ONE, count);
      if (own == null && waiter.since <= play.referee.callBegan(taker)) {
        machine.fail("turns: " + taker + " did not queue behind " + entry.getKey());
      } else if (count > bound) {
        machine.fail("turns: " + taker + " overtook " + entry.getKey() + " " + count + " times");
      }
    }
  }

  private boolean isCountOfWaitingThreads(int offset) {
    for (int slot : play.scenario.slots()) {
      if (offset == MemberRecord.waitingThreads(slot)) {
        return true;
      }
    }
    return false;
  }
}

package io.shmlock.simulation.check;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The calls on one condition, which the lock puts in one order, and the reference model that they
 * must fit. A history fits if its signals can be dealt out to its waits by these rules:
 *
 * <ul>
 *   <li>A wait returns "signalled" exactly if it is dealt a signal, sent while it was waiting.
 *   <li>{@code signal} goes to one wait, the oldest of its JVM that is to return "signalled".
 *       {@code signalAll} goes to all.
 *   <li>Either may leave a wait empty-handed only if that wait's timeout or interrupt had come, and
 *       it reports so. {@code signal} may also pass over a wait that is given up later, for
 *       another.
 * </ul>
 *
 * <p>After an Error a wait may return for no reason, and a signal may come late or out of order, to
 * any wait. A call of {@code signal} that threw owes nothing, and a wait that threw keeps a signal
 * only if no other is left to take it.
 */
final class History {
  private static final int NEVER = Integer.MAX_VALUE;

  /** How a wait ended. */
  enum Outcome {
    SIGNALLED,
    GAVE_UP,
    THREW
  }

  /** One call of await. */
  static final class Wait {
    private final String thread;
    private final String jvm;
    private final long bit;
    private final int began;
    private int ended = NEVER;
    private @Nullable Outcome outcome;
    private boolean due;

    private Wait(String thread, String jvm, long bit, int began) {
      this.thread = thread;
      this.jvm = jvm;
      this.bit = bit;
      this.began = began;
    }

    private boolean spans(Signal signal) {
      return began < signal.at() && signal.at() < ended;
    }
  }

  /** The set {@code due} has the waits whose timeout or interrupt had come when it returned. */
  private record Signal(int at, boolean all, long due) {}

  /** So many signals have been dealt out, to this set of waits. */
  private record Deal(int signals, long served) {}

  private final List<Wait> waits = new ArrayList<>();
  private final List<Signal> signals = new ArrayList<>();
  private final List<String> events = new ArrayList<>();
  private int firstError = NEVER;

  Wait begin(String thread, String jvm) {
    if (waits.size() == Long.SIZE) {
      throw new IllegalStateException("a history has room for " + Long.SIZE + " waits");
    }
    Wait wait = new Wait(thread, jvm, 1L << waits.size(), add(thread + " awaits"));
    waits.add(wait);
    return wait;
  }

  /** The wait's timeout or interrupt has come. */
  void due(Wait wait) {
    if (!wait.due) {
      wait.due = true;
      add(wait.thread + " is due");
    }
  }

  void end(Wait wait, Outcome outcome) {
    wait.outcome = outcome;
    wait.ended = add(wait.thread + " " + outcome.name().toLowerCase(Locale.ROOT).replace('_', ' '));
  }

  /** A call of signal or signalAll has returned. */
  void signal(String thread, boolean all) {
    long due = 0;
    for (Wait wait : waits) {
      due |= wait.due ? wait.bit : 0;
    }
    signals.add(new Signal(add(thread + (all ? " signals all" : " signals")), all, due));
  }

  /** An Error has been thrown somewhere in the lock. */
  void error() {
    if (firstError == NEVER) {
      firstError = add("an Error");
    }
  }

  int length() {
    return events.size();
  }

  /** Tells whether it fits the model, with no signal owed to a wait that has yet to end. */
  boolean fits() {
    return canFinish(new Deal(0, 0), new HashSet<>());
  }

  @Override
  public String toString() {
    return String.join(", ", events);
  }

  private boolean canFinish(Deal deal, Set<Deal> tried) {
    if (!tried.add(deal)) {
      return false;
    }
    if (deal.signals() == signals.size()) {
      return unserved(deal).stream()
          .noneMatch(wait -> wait.outcome == Outcome.SIGNALLED && wait.ended < firstError);
    }
    for (long takers : choices(signals.get(deal.signals()), unserved(deal))) {
      if (canFinish(new Deal(deal.signals() + 1, deal.served() | takers), tried)) {
        return true;
      }
    }
    return false;
  }

  /** The sets of waits that a signal may go to. */
  private List<Long> choices(Signal signal, List<Wait> unserved) {
    List<Long> choices = new ArrayList<>();
    Set<String> jvms = new HashSet<>();
    long takers = 0;
    boolean restAreExcused = true;
    for (Wait wait : unserved) {
      boolean lax = wait.ended > firstError;
      if (wait.outcome != Outcome.SIGNALLED) {
        boolean excused = wait.outcome != null && (lax || (signal.due() & wait.bit) != 0);
        restAreExcused &= excused || !wait.spans(signal);
        if (wait.outcome == null && wait.spans(signal)) {
          jvms.add(wait.jvm);
        }
      } else if (wait.spans(signal)) {
        takers |= wait.bit;
        if (jvms.add(wait.jvm) || lax) {
          choices.add(wait.bit);
        }
      } else if (lax && wait.ended > signal.at()) {
        choices.add(wait.bit);
      }
    }
    if (signal.all()) {
      return restAreExcused ? List.of(takers) : List.of();
    }
    if (restAreExcused && takers == 0) {
      choices.add(0L);
    } else if (takers == 0) {
      choices.addAll(failedTakers(signal, unserved));
    }
    return choices;
  }

  /** The waits that may have had a signal while the others gave up, and then threw. */
  private static List<Long> failedTakers(Signal signal, List<Wait> unserved) {
    List<Wait> waiting = unserved.stream().filter(wait -> wait.spans(signal)).toList();
    if (waiting.stream().anyMatch(wait -> wait.outcome == null)) {
      return List.of();
    }
    return waiting.stream()
        .filter(wait -> wait.outcome == Outcome.THREW)
        .map(wait -> wait.bit)
        .toList();
  }

  private List<Wait> unserved(Deal deal) {
    return waits.stream().filter(wait -> (deal.served() & wait.bit) == 0).toList();
  }

  private int add(String event) {
    events.add(event);
    return events.size();
  }
}

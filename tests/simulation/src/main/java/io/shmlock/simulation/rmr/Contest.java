package io.shmlock.simulation.rmr;

import io.shmlock.internal.waiting.Tuning;
import io.shmlock.layout.Layout;
import io.shmlock.simulation.RmrMeter.Adversary;
import io.shmlock.simulation.RmrMeter.Cost;
import io.shmlock.simulation.RmrMeter.Result;
import io.shmlock.simulation.RmrMeter.Subject;
import io.shmlock.simulation.RmrMeter.Trial;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Memory;
import io.shmlock.simulation.machine.OpenFile;
import io.shmlock.simulation.machine.Settings;
import io.shmlock.simulation.machine.SimulatedProcess;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.SimulatedThread.Abort;
import io.shmlock.simulation.machine.SimulatedThread.Kind;
import io.shmlock.simulation.schedule.HostileSchedule;
import io.shmlock.simulation.schedule.PlainSchedule;
import io.shmlock.simulation.schedule.RandomSchedule;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import org.agrona.collections.LongArrayList;

/** One trial. Each process tries again as soon as it has left, until the attempts are used up. */
final class Contest {
  /** About what a cache miss takes. It matters to the head's patience alone. */
  private static final long STEP_NANOS = 20;

  /** Locks whose waiters all spin on one word take N² steps or more to serve everyone. */
  private static final long MOST_STEPS_ON_ONE_WORD = 12_000_000;

  /** An abort signal for one attempt, due when so many attempts have ended. */
  private record Signal(long due, SimulatedThread thread, long attempt) {}

  private final Trial trial;
  private final Machine machine;
  private final Caches caches;
  private final SplittableRandom random;
  private final Queue<Signal> signals = new PriorityQueue<>(Comparator.comparingLong(Signal::due));
  private final LongArrayList passages = new LongArrayList();
  private final LongArrayList aborts = new LongArrayList();
  private final long[] attemptOf;
  private long attemptsLeft;
  private boolean occupied;

  Contest(Trial trial, int attemptsEach, long seed) {
    this.trial = trial;
    Settings settings = new Settings(STEP_NANOS, false, true, real -> tuningFor(trial, real));
    machine = Machine.boot(new Memory(Layout.of(trial.processes())), settings);
    caches = new Caches(machine, trial.processes(), trial.subject() != Subject.WHOLE_LOCK);
    random = new SplittableRandom(seed);
    attemptOf = new long[trial.processes()];
    attemptsLeft = (long) attemptsEach * trial.processes();
  }

  /** The hostile schedule lets no holder move while anybody reads, so each stay would run out. */
  private static Tuning tuningFor(Trial trial, Tuning real) {
    Tuning tuning = Settings.withoutPatrols(real);
    return trial.adversary() == Adversary.HOSTILE ? Settings.withStay(tuning, 0) : tuning;
  }

  Result run() {
    for (int i = 0; i < trial.processes(); i++) {
      machine.spawn(new SimulatedProcess("p" + i, false), Kind.PLATFORM, this::compete);
    }
    machine.runAct(new PlainSchedule());
    Guesses guesses = new Guesses(trial.processes());
    machine.observe(caches);
    machine.observe(guesses);
    if (trial.subject() == Subject.TTAS || trial.subject() == Subject.TICKET) {
      machine.observe((thread, step, offset, before, after) -> haltIfOutOfSteps());
    }
    boolean finished =
        machine.runAct(
            trial.adversary() == Adversary.HOSTILE
                ? new HostileSchedule(random.split())
                : new RandomSchedule(random.split(), 1));
    int arity = machine.memory().layout().arity();
    if (!finished) {
      double mean = (double) caches.remoteReferences() / Math.max(1, ended());
      return new Result(trial, arity, true, new Cost(ended(), mean, 0), new Cost(0, 0, 0), 0, 0);
    }
    return new Result(
        trial, arity, false, cost(passages), cost(aborts), guesses.made(), guesses.wrong());
  }

  private void haltIfOutOfSteps() {
    if (machine.steps() > MOST_STEPS_ON_ONE_WORD) {
      machine.halt();
    }
  }

  private void compete() {
    SimulatedThread thread = machine.running();
    Entrant lock = enter(thread.index());
    machine.progress();
    machine.intermission();
    while (attemptsLeft > 0) {
      attemptOf[thread.index()] = attemptsLeft--;
      long before = caches.remoteReferencesOf(thread);
      planAbort(thread);
      boolean acquired = lock.lockUnless(thread::isAborted);
      thread.allowAbort(Abort.NOT_AT_ALL);
      if (acquired) {
        occupy();
        lock.unlock();
      }
      (acquired ? passages : aborts).addLong(caches.remoteReferencesOf(thread) - before);
      machine.progress();
      sendDueSignals();
    }
  }

  private Entrant enter(int process) {
    return switch (trial.subject()) {
      case TREE -> new TreeLock(new OpenFile(machine), process);
      case WHOLE_LOCK -> new WholeLock();
      case TOURNAMENT -> new TournamentLock(new OpenFile(machine), process, trial.processes());
      case TICKET -> new TicketLock(new OpenFile(machine));
      case TTAS -> new TtasLock(new OpenFile(machine));
    };
  }

  private void occupy() {
    if (occupied) {
      machine.fail("exclusion: " + trial + " has two holders");
    }
    occupied = true;
    machine.work();
    occupied = false;
  }

  /** A fair wait lasts for N attempts of the others, so the signal comes at any point of it. */
  private void planAbort(SimulatedThread thread) {
    if (random.nextInt(100) < trial.abortPercent()) {
      thread.allowAbort(Abort.BY_SIGNAL);
      long due = ended() + 1 + random.nextInt(trial.processes() - 1);
      signals.add(new Signal(due, thread, attemptOf[thread.index()]));
    }
  }

  private void sendDueSignals() {
    while (!signals.isEmpty() && signals.element().due() <= ended()) {
      Signal signal = signals.remove();
      SimulatedThread thread = signal.thread();
      if (attemptOf[thread.index()] == signal.attempt() && thread.isAbortable()) {
        machine.abort(thread);
      }
    }
  }

  private long ended() {
    return (long) passages.size() + aborts.size();
  }

  private static Cost cost(LongArrayList counts) {
    long[] sorted = counts.toLongArray();
    Arrays.sort(sorted);
    long p99 = sorted.length == 0 ? 0 : sorted[(int) Math.ceil(0.99 * sorted.length) - 1];
    return new Cost(sorted.length, Arrays.stream(sorted).average().orElse(0), p99);
  }
}

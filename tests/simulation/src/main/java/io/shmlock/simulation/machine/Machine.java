package io.shmlock.simulation.machine;

import io.shmlock.simulation.machine.SimulatedThread.Kind;
import io.shmlock.simulation.machine.SimulatedThread.State;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Runs threads one step at a time, in the order that a schedule chooses. The clock moves with each
 * step, and jumps to the next timer when nobody is ready. One machine is active at a time.
 */
public final class Machine {
  static final long FOREVER = Long.MAX_VALUE;

  /** With no call returning for this long, or for this many steps of each thread, a run hangs. */
  private static final long HANG_NANOS = 2_000_000_000L;

  private static final long HANG_STEPS = 20_000;

  private static @Nullable Machine active;

  private final Memory memory;
  private final Settings settings;
  private final Kernel kernel;
  private final ThrowPoints throwPoints;
  private final List<StoreBuffer> buffers = new ArrayList<>();
  private final List<SimulatedThread> threads = new ArrayList<>();
  private final List<SimulatedThread> ready = new ArrayList<>();
  private Observer[] observers = {};
  private @Nullable Schedule schedule;
  private @Nullable SimulatedThread running;
  private @Nullable SimulatedThread chosen;
  private @Nullable Violation violation;
  private boolean halted;
  private long now;
  private long steps;
  private long nextTimer = FOREVER;
  private long hangTime;
  private long hangStep;

  private Machine(Memory memory, Settings settings) {
    this.memory = memory;
    this.settings = settings;
    this.kernel = new Kernel(this);
    this.throwPoints = new ThrowPoints(this);
  }

  /** Starts a machine with a new lock file in {@code memory}. */
  public static Machine boot(Memory memory, Settings settings) {
    memory.format();
    Machine machine = new Machine(memory, settings);
    active = machine;
    return machine;
  }

  public static Machine active() {
    return Objects.requireNonNull(active);
  }

  public Memory memory() {
    return memory;
  }

  public Settings settings() {
    return settings;
  }

  public Kernel kernel() {
    return kernel;
  }

  public ThrowPoints throwPoints() {
    return throwPoints;
  }

  public List<SimulatedThread> threads() {
    return threads;
  }

  public List<SimulatedThread> ready() {
    return ready;
  }

  public SimulatedThread running() {
    return Objects.requireNonNull(running);
  }

  public long now() {
    return now;
  }

  public long steps() {
    return steps;
  }

  /** A hash of the memory, the clock and the state of every thread. */
  public long fingerprint() {
    long hash = Memory.mix(memory.fingerprint(), now);
    for (int i = 0; i < threads.size(); i++) {
      hash = Memory.mix(hash, threads.get(i).fingerprint());
    }
    return hash;
  }

  public void observe(Observer observer) {
    observers = Arrays.copyOf(observers, observers.length + 1);
    observers[observers.length - 1] = observer;
  }

  public SimulatedThread spawn(SimulatedProcess process, Kind kind, Runnable body) {
    Runnable life =
        () -> {
          body.run();
          kernel.exit();
        };
    SimulatedThread thread = new SimulatedThread(threads.size(), process, kind, life);
    threads.add(thread);
    process.threads.add(thread);
    list(thread);
    return thread;
  }

  /**
   * Runs until every thread but the daemons has ended or reached an {@link #intermission}.
   *
   * @return false if the run was {@linkplain #halt halted}
   * @throws Violation if it broke a property
   */
  public boolean runAct(Schedule actSchedule) {
    schedule = actSchedule;
    progress();
    ready.forEach(actSchedule::readied);
    for (SimulatedThread thread : threads) {
      if (thread.state == State.IN_INTERMISSION) {
        wake(thread);
      }
    }
    while (!halted) {
      if (ready.isEmpty()) {
        if (!passTime()) {
          return true;
        }
        continue;
      }
      SimulatedThread next = chosen != null ? chosen : actSchedule.next(this, null);
      chosen = null;
      if (next != null) {
        resume(next);
      }
    }
    if (violation != null) {
      throw violation;
    }
    return false;
  }

  /** Ends the run at the next step. */
  public void halt() {
    halted = true;
  }

  /** Ends the run with a violation. It throws nothing, since the lock's code would catch it. */
  public void fail(String message) {
    fail(message, null);
  }

  /** Notes that a call has returned, so the run does not hang. */
  public void progress() {
    hangTime = now + HANG_NANOS;
    hangStep = steps + HANG_STEPS * threads.size();
  }

  public void note(SimulatedThread thread, String event) {
    for (Observer observer : observers) {
      observer.noted(thread, event);
    }
  }

  /** Raises a thread's abort signal, and ends its sleep as the end of a slice would. */
  public void abort(SimulatedThread thread) {
    note(thread, "is told to give up");
    thread.abort();
    if (thread.state == State.ASLEEP
        || thread.state == State.PARKED
        || thread.state == State.SPINNING) {
      wake(thread);
    }
  }

  /** Ends the spin that {@link Observer#spinsInVain} cut short. Returns false if there is none. */
  public boolean disturb(SimulatedThread thread) {
    boolean spinning = thread.state == State.SPINNING;
    if (spinning) {
      wake(thread);
    }
    return spinning;
  }

  /** Stops a process, or lets it go on, as SIGSTOP and SIGCONT do. */
  public void setFrozen(SimulatedProcess process, boolean frozen) {
    note(process.threads.get(0), frozen ? "is frozen" : "is thawed");
    process.frozen = frozen;
    process.threads.forEach(frozen ? this::unlist : this::list);
  }

  /** Keeps one thread from the processor, or lets it go on. */
  public void setDelayed(SimulatedThread thread, boolean delayed) {
    note(thread, delayed ? "is delayed" : "goes on");
    thread.delayed = delayed;
    unlist(thread);
    list(thread);
  }

  /** Takes one step of the application's own. */
  public void work() {
    take(Step.WORK);
  }

  /** Sleeps in the application's own code, which a machine without timers allows too. */
  public void doze(long nanos) {
    work();
    block(State.DOZING, nanos);
  }

  /** Waits until nobody else is ready and a condition holds. */
  public void await(BooleanSupplier condition) {
    running().awaited = condition;
    block(State.AWAITING, FOREVER);
  }

  /** Waits for the next act. */
  public void intermission() {
    block(State.IN_INTERMISSION, FOREVER);
  }

  /** Returns when the running thread may take a step, which the caller then {@link #record}s. */
  void request(Step step, int offset) {
    SimulatedThread thread = running();
    thread.step = step;
    thread.offset = offset;
    thread.hasRequested = true;
    boolean mayAsk = !halted && thread.isReady();
    SimulatedThread next = mayAsk ? Objects.requireNonNull(schedule).next(this, thread) : null;
    if (next != thread) {
      chosen = next;
      Fiber.suspend();
    }
    if (step.fences()) {
      thread.drainStores();
    } else if (step == Step.HEAP && settings.storeBuffers()) {
      // The heap has no buffer, and whoever sees a later store there must see the earlier ones.
      for (SimulatedThread other : thread.process().threads) {
        if (other != thread) {
          other.drainStores();
        }
      }
    }
  }

  /** Drains the running thread's store buffer, once the others have had a chance to run. */
  void fence() {
    if (running().hasBufferedStores()) {
      take(Step.HEAP);
      running().drainStores();
    }
  }

  void buffer(int offset, long value) {
    SimulatedThread thread = running();
    if (thread.buffer == null) {
      thread.buffer = new StoreBuffer(this, thread);
      buffers.add(thread.buffer);
    }
    thread.buffer.add(offset, value);
  }

  /** Lets a thread's buffered store reach memory. */
  void commit(SimulatedThread thread, int offset, long value) {
    long before = memory.get(offset);
    memory.set(offset, value);
    for (Observer observer : observers) {
      observer.drained(thread, offset, before, value);
    }
  }

  void noteError() {
    for (Observer observer : observers) {
      observer.throwing(running());
    }
  }

  void record(Step step, int offset, long before, long after) {
    SimulatedThread thread = running();
    thread.hasRequested = false;
    thread.steps++;
    thread.process().remember(Memory.mix(now + thread.index(), before) + after);
    steps++;
    now += settings.stepNanos();
    for (Observer observer : observers) {
      observer.stepped(thread, step, offset, before, after);
    }
    for (int i = 0; i < buffers.size(); i++) {
      buffers.get(i).drainOverdue();
    }
    if (now >= nextTimer) {
      fireTimers();
    }
    if (steps > hangStep) {
      fail("hang: no call returns, though threads run");
    }
  }

  /** Takes a step that has no word and no result. */
  void take(Step step) {
    request(step, 0);
    record(step, 0, 0, 0);
  }

  int roll(int sides) {
    int value = Objects.requireNonNull(schedule).roll(this, sides);
    running().process().remember(value);
    for (Observer observer : observers) {
      observer.rolled(running(), value);
    }
    return value;
  }

  void pause() {
    for (Observer observer : observers) {
      if (observer.spinsInVain(running())) {
        block(State.SPINNING, FOREVER);
        return;
      }
    }
    take(Step.PAUSE);
  }

  /** Blocks for one of the lock's own timeouts. */
  void blockInLock(State state, long nanos) {
    block(state, settings.timesOut(nanos, state == State.PARKED) ? nanos : FOREVER);
    if (settings.wakeNanos() > 0) {
      block(State.DOZING, settings.wakeNanos());
    }
  }

  void block(State state, long nanos) {
    SimulatedThread thread = running();
    thread.state = state;
    thread.deadline = nanos >= FOREVER - now ? FOREVER : now + nanos;
    nextTimer = Math.min(nextTimer, thread.deadline);
    unlist(thread);
    Fiber.suspend();
  }

  void wake(SimulatedThread thread) {
    if (thread.state != State.GONE) {
      kernel.forgetSleeper(thread);
      thread.state = State.READY;
      thread.deadline = FOREVER;
      list(thread);
    }
  }

  /** Keeps a thread from running until it is woken. */
  void setAside(SimulatedThread thread) {
    thread.state = State.SET_ASIDE;
    unlist(thread);
  }

  /** Ends a thread where it stands. */
  void stop(SimulatedThread thread) {
    thread.drainStores();
    kernel.forgetSleeper(thread);
    thread.state = State.GONE;
    thread.deadline = FOREVER;
    unlist(thread);
  }

  private void resume(SimulatedThread thread) {
    running = thread;
    try {
      if (thread.fiber.resume()) {
        stop(thread);
      }
    } catch (LinkageError | VirtualMachineError ofTheSimulator) {
      throw ofTheSimulator;
    } catch (RuntimeException | Error e) {
      fail("exception: " + thread + " threw " + e, e);
    }
  }

  /** Finds somebody to run when nobody is ready. Returns false if the act is over. */
  private boolean passTime() {
    boolean over = true;
    for (SimulatedThread thread : threads) {
      if (thread.state == State.AWAITING && Objects.requireNonNull(thread.awaited).getAsBoolean()) {
        wake(thread);
      }
      over &= !isUnfinished(thread);
    }
    fireTimers();
    if (over || !ready.isEmpty()) {
      return !over;
    }
    if (nextTimer == FOREVER) {
      fail("deadlock: nobody can run. " + describeUnfinished());
    } else if (nextTimer > hangTime) {
      fail("hang: no call returns, though time passes. " + describeUnfinished());
    } else {
      now = nextTimer;
      fireTimers();
    }
    return true;
  }

  private void fireTimers() {
    nextTimer = FOREVER;
    for (SimulatedThread thread : threads) {
      if (thread.deadline <= now) {
        wake(thread);
      }
      nextTimer = Math.min(nextTimer, thread.deadline);
    }
  }

  private void fail(String message, @Nullable Throwable cause) {
    if (!halted) {
      halted = true;
      violation = new Violation(message, cause);
      note(running(), "FAILS HERE");
    }
  }

  private String describeUnfinished() {
    return threads.stream()
        .filter(Machine::isUnfinished)
        .map(thread -> thread + " is " + thread.state.name().toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(", "))
        .replace('_', ' ');
  }

  private static boolean isUnfinished(SimulatedThread thread) {
    return thread.kind() != Kind.DAEMON
        && thread.state != State.GONE
        && thread.state != State.IN_INTERMISSION;
  }

  private void list(SimulatedThread thread) {
    boolean held = thread.delayed || thread.process().frozen;
    if (thread.state == State.READY && !thread.isReady() && !held) {
      thread.readyIndex = ready.size();
      ready.add(thread);
      if (schedule != null) {
        schedule.readied(thread);
      }
    }
  }

  private void unlist(SimulatedThread thread) {
    if (thread.isReady()) {
      SimulatedThread last = ready.remove(ready.size() - 1);
      if (last != thread) {
        ready.set(thread.readyIndex, last);
        last.readyIndex = thread.readyIndex;
      }
      thread.readyIndex = -1;
    }
  }
}

package io.shmlock.simulation.machine;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A thread of the machine. In a sandbox it also stands in for {@link Thread}. */
public final class SimulatedThread {
  /** What a thread is to the run. */
  public enum Kind {
    PLATFORM,
    VIRTUAL,

    /** The run does not wait for it. */
    DAEMON,

    /** Part of the surroundings, such as the kernel. No fault strikes it. */
    STAGEHAND
  }

  /** How the call that a thread is in can be given up. */
  public enum Abort {
    NOT_AT_ALL,
    BY_SIGNAL,
    BY_INTERRUPT
  }

  enum State {
    READY,
    ASLEEP,
    PARKED,
    AT_MONITOR,
    SPINNING,
    DOZING,
    AWAITING,
    IN_INTERMISSION,
    SET_ASIDE,
    GONE
  }

  final Fiber fiber;
  State state = State.READY;
  int readyIndex = -1;
  long deadline = Machine.FOREVER;
  Step step = Step.WORK;
  int offset;
  int wakeMask;
  long steps;
  boolean hasRequested;
  boolean delayed;
  boolean permit;
  boolean ended;
  boolean inCall;
  boolean metError;
  long throwPoints;
  @Nullable StoreBuffer buffer;
  @Nullable BooleanSupplier awaited;

  private final int index;
  private final int place;
  private final SimulatedProcess process;
  private final Kind kind;
  private Abort abort = Abort.NOT_AT_ALL;
  private boolean aborted;
  private boolean abortIsNews;
  private boolean interrupted;

  SimulatedThread(int index, SimulatedProcess process, Kind kind, Runnable body) {
    this.index = index;
    this.place = process.threads.size();
    this.process = process;
    this.kind = kind;
    this.fiber = new Fiber(body);
  }

  public static SimulatedThread currentThread() {
    return Machine.active().running();
  }

  public static boolean interrupted() {
    SimulatedThread thread = currentThread();
    boolean was = thread.interrupted;
    thread.interrupted = false;
    return was;
  }

  public boolean isInterrupted() {
    return interrupted;
  }

  public void interrupt() {
    interrupted = true;
  }

  /** As the JVM sees it, so a thread that the kernel has killed is alive. */
  public boolean isAlive() {
    return !ended;
  }

  public long getId() {
    return place + 1L;
  }

  public String getName() {
    return place == 0 ? process.name : process.name + "." + place;
  }

  /** Its place among all of the machine's threads. */
  public int index() {
    return index;
  }

  public SimulatedProcess process() {
    return process;
  }

  public Kind kind() {
    return kind;
  }

  /** Tells whether it will never run the application's code again. */
  public boolean isDead() {
    return ended || state == State.GONE;
  }

  public boolean isReady() {
    return readyIndex >= 0;
  }

  /** The step that it asked for last. */
  public Step step() {
    return step;
  }

  /** The word of that step. */
  public int offset() {
    return offset;
  }

  /** How many steps it has taken. */
  public long steps() {
    return steps;
  }

  /** How many throw points it has passed. */
  public long throwPoints() {
    return throwPoints;
  }

  /** Tells whether an Error was thrown inside its latest call of the lock. */
  public boolean hasMetError() {
    return metError;
  }

  public boolean hasBufferedStores() {
    return buffer != null && buffer.size() > 0;
  }

  public boolean hasBufferedStore(int word) {
    return buffer != null && buffer.holds(word);
  }

  void drainStores() {
    if (buffer != null) {
      buffer.drain();
    }
  }

  /** Says how its next call can be given up, and withdraws any earlier signal. */
  public void allowAbort(Abort how) {
    abort = how;
    aborted = false;
    abortIsNews = false;
    interrupted = false;
  }

  public boolean isAbortable() {
    return abort != Abort.NOT_AT_ALL && !aborted && !isDead();
  }

  public boolean isAborted() {
    return aborted;
  }

  void abort() {
    aborted = true;
    abortIsNews = true;
    interrupted |= abort == Abort.BY_INTERRUPT;
  }

  /** A signal that came since the last look is seen when the slice ends, which is then at once. */
  boolean skipsSleep() {
    boolean skips = abortIsNews;
    abortIsNews = false;
    return skips;
  }

  long fingerprint() {
    long flags =
        256L * (buffer == null ? 0 : buffer.size())
            + 16L * state.ordinal()
            + (hasRequested ? 8 : 0)
            + (abortIsNews ? 4 : 0)
            + (aborted ? 2 : 0)
            + (permit ? 1 : 0);
    return Memory.mix(Memory.mix(process.history, flags), deadline);
  }

  @Override
  public String toString() {
    return getName();
  }
}

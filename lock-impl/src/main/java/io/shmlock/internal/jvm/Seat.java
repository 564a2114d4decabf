package io.shmlock.internal.jvm;

import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Text;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** One thread's place at one lock. Only that thread writes it, unless a field says otherwise. */
public final class Seat {
  /** The thread is not using the file. */
  static final int IDLE = 0;

  /** The thread is using the file without holding the lock. Positive states are hold counts. */
  static final int WAITING = -1;

  /**
   * The {@link #acquisitions} of a seat that was not the last of its JVM to hold the lock. A look
   * is due at this count, so the fast path needs one test for both.
   */
  static final long OUTDATED = 0;

  static final long NO_ENDLESS_WAIT = 0;

  private static final VarHandle STATE;

  static {
    try {
      STATE = MethodHandles.lookup().findVarHandle(Seat.class, "state", int.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  final Thread thread;
  final long identity;
  final long idleGate;
  final int acquisitionsOffset;
  final long[] name;
  final Wait wait;
  final Appetite appetite = new Appetite();
  final Turn turn = new Turn();

  /**
   * It must match the gate even if the stack overflows, which any call can do. So after a CAS of
   * the gate the code only returns, or catches the overflow, until it has assigned this field.
   */
  int state;

  /** The member's count, which saves the fast path a read of the file. Anyone may outdate it. */
  long acquisitions = OUTDATED;

  /** While the thread is queued with no timeout or abort signal, the number of that wait. */
  volatile long endlessWait = NO_ENDLESS_WAIT;

  /** The neighbours in the {@link Line}, guarded by its monitor. */
  @Nullable Seat ahead;

  @Nullable Seat behind;

  private @Nullable Policy policy;
  private @Nullable Pace pace;
  private long endlessWaits;

  Seat(Thread thread, long identity, long idleGate, Wait wait) {
    this.thread = thread;
    this.identity = identity;
    this.idleGate = idleGate;
    this.acquisitionsOffset = MemberRecord.acquisitions(GateWord.member(identity));
    this.name = Text.encode(thread.getName(), MemberRecord.THREAD_NAME_BYTES);
    this.wait = wait;
  }

  /** The state, for other threads. */
  int observedState() {
    return (int) STATE.getAcquire(this);
  }

  /**
   * Changes the state to or from {@link #IDLE}. The compiler keeps the caller's next volatile read
   * after this write. The processor need not, which {@link OpenLock#release} makes up for.
   */
  void publishState(int state) {
    VarHandle.releaseFence();
    STATE.setOpaque(this, state);
  }

  void beginQueueing() {
    if (wait.isEndless()) {
      endlessWaits++;
      endlessWait = endlessWaits;
    }
  }

  boolean hasToken() {
    return GateWord.token(identity) != GateWord.NO_TOKEN;
  }

  /** How this thread waits under a policy. It keeps the last, so that waiting allocates nothing. */
  @SuppressWarnings("ReferenceEquality") // Each handle has one policy, and this is a cache.
  Pace pace(Policy wanted) {
    Pace known = pace;
    if (known == null || policy != wanted) {
      known = wanted.paceOf(thread);
      pace = known;
      policy = wanted;
    }
    return known;
  }
}

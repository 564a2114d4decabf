package io.shmlock.internal.ownership;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * Whether one thread holds one lock. {@link Ownership} takes the steps between the states.
 *
 * <pre>
 *   state      the gate names the thread   next                        changed by
 *   IDLE       no                          IN_DOUBT                    the thread
 *   READING    no, but it has read holds   IN_DOUBT                    the thread
 *   IN_DOUBT   maybe                       any other                   the thread
 *   n &gt; 0      yes, and it has n holds     another n, or IN_DOUBT      the thread
 *   ABANDONED  maybe, but it holds nothing IDLE or READING             anyone, in Owners
 * </pre>
 *
 * <p>Any call can throw. So holds are given up before the step that frees the gate, and confirmed
 * after the step that takes it. Whatever is thrown in between abandons the record, which takes no
 * call, and {@link Passage#undo} later frees what the thread may have. Nobody else touches the
 * record of a live thread in any other state, and the file stays mapped unless it is idle. The
 * {@link Reader} counts read holds by the same rule, and they outlast the holds of the gate. A
 * thread that holds keys of a table is READING too, and its {@link Holdings} count them.
 *
 * <p>A fast path neither waits nor runs user code, and abandons the record whatever it throws. So
 * the state of its hold may stand in for IN_DOUBT, from before the hold until after it.
 */
public abstract class HoldState {
  public static final long ABANDONED = -2;

  static final long IDLE = 0;
  static final long IN_DOUBT = -1;
  static final long READING = -3;

  /** Is added to n if the lock was inconsistent when the hold began. No mark appears during one. */
  static final long MARKED = 1L << Integer.SIZE;

  /** A VarHandle would be linked by the JVM's first passage, which takes most of a millisecond. */
  private static final AtomicLongFieldUpdater<HoldState> STATE =
      AtomicLongFieldUpdater.newUpdater(HoldState.class, "state");

  /** It is bare, so that a holder with a full stack can abandon its hold. */
  public volatile long state;

  HoldState() {}

  /** IDLE or READING → IN_DOUBT, for a call on a key. Returns false in any other state. */
  public final boolean tryBeginCall() {
    long now = state;
    if (now != IDLE && now != READING) {
      return false;
    }
    publish(IN_DOUBT);
    return true;
  }

  /** The same for a thread that knows its state. */
  public final void beginCall() {
    publish(IN_DOUBT);
  }

  /** IN_DOUBT → READING if the thread now holds any key, or else IDLE. */
  public final void endCall(boolean holding) {
    publish(holding ? READING : IDLE);
  }

  public final int holds() {
    return (int) Math.max(0, state);
  }

  /** Tells whether the thread holds either side. */
  public final boolean isInside() {
    long now = state;
    return now == READING || now > 0;
  }

  /** Tells whether the thread is inside a call that may wait. */
  public final boolean isInDoubt() {
    return state == IN_DOUBT;
  }

  public final boolean isAbandoned() {
    return state == ABANDONED;
  }

  final boolean isIdle() {
    return state == IDLE;
  }

  /**
   * The compiler keeps the thread's next volatile read after this write. The processor need not,
   * which whoever closes a handle makes up for.
   */
  final void publish(long next) {
    STATE.lazySet(this, next);
  }
}

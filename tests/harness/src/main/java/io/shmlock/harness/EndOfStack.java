package io.shmlock.harness;

import java.io.IOException;

/**
 * Makes a call at each depth near the end of the stack, so that a StackOverflowError strikes at
 * each of its inner calls in turn. An overflow in a class's initialiser breaks that class for good,
 * the JDK's own too, so the call must have been made before.
 */
public final class EndOfStack {
  private static final int CALLS_THAT_FIT_IN_A_ROW = 3;

  /** What is to overflow. */
  public interface Call {
    void make() throws IOException, InterruptedException;
  }

  private int room;
  private int fitted;
  private int framesToUnwind;
  private boolean returned;

  /** Tells whether the call now has all the room that it needs. */
  public boolean isSwept() {
    return fitted >= CALLS_THAT_FIT_IN_A_ROW;
  }

  /** Makes the call with a frame more to spare than the last time. False if it overflowed. */
  public boolean fits(Call call) throws IOException, InterruptedException {
    framesToUnwind = room++;
    returned = false;
    descend(call);
    fitted = returned ? fitted + 1 : 0;
    return returned;
  }

  @SuppressWarnings("InfiniteRecursion") // The overflow ends it.
  private void descend(Call call) throws IOException, InterruptedException {
    try {
      descend(call);
    } catch (StackOverflowError endOfStack) {
      // Either the deepest frame, or the call below has overflowed.
    }
    if (framesToUnwind-- == 0) {
      call.make();
      returned = true;
    }
  }
}

package io.shmlock.simulation.machine;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A call stack that can be put aside. It works only in a sandbox, whose rewritten methods use the
 * public flags and the push and pop methods.
 */
public final class Fiber {
  /** Each frame is saving itself and returning. */
  public static boolean unwinding;

  /** Each frame is restoring itself and repeating its call. */
  public static boolean rewinding;

  private static Fiber running = new Fiber(() -> {});

  private final Runnable body;
  private long[] numbers = new long[16];
  private @Nullable Object[] objects = new Object[16];
  private int numberCount;
  private int objectCount;
  private boolean started;

  public Fiber(Runnable body) {
    this.body = body;
  }

  /** Runs the body until it suspends, and returns true if it has ended instead. */
  public boolean resume() {
    running = this;
    rewinding = started;
    started = true;
    try {
      body.run();
      return !unwinding;
    } finally {
      unwinding = false;
      rewinding = false;
    }
  }

  /** Returns from {@link #resume}, and itself returns at the next. */
  public static void suspend() {
    if (unwinding) {
      throw lostFrame();
    }
    unwinding = !rewinding;
    rewinding = false;
  }

  /** Clears the flags, or each handler on the error's way would save or restore its frame. */
  public static Error lostFrame() {
    unwinding = false;
    rewinding = false;
    return new LinkageError(
        "a step was taken under a frame that cannot be suspended: a callback from the JDK, or a"
            + " constructor that passes arguments to one that takes no step. Use a plain loop or"
            + " constructor there, or add a stand-in to StandIns.");
  }

  public static void push(int value) {
    push((long) value);
  }

  public static void push(float value) {
    push(Float.floatToRawIntBits(value));
  }

  public static void push(double value) {
    push(Double.doubleToRawLongBits(value));
  }

  public static void push(long value) {
    Fiber fiber = running;
    if (fiber.numberCount == fiber.numbers.length) {
      fiber.numbers = Arrays.copyOf(fiber.numbers, 4 * fiber.numberCount);
    }
    fiber.numbers[fiber.numberCount++] = value;
  }

  public static void push(@Nullable Object value) {
    Fiber fiber = running;
    if (fiber.objectCount == fiber.objects.length) {
      fiber.objects = Arrays.copyOf(fiber.objects, 4 * fiber.objectCount);
    }
    fiber.objects[fiber.objectCount++] = value;
  }

  public static int popInt() {
    return (int) popLong();
  }

  public static float popFloat() {
    return Float.intBitsToFloat(popInt());
  }

  public static double popDouble() {
    return Double.longBitsToDouble(popLong());
  }

  public static long popLong() {
    return running.numbers[--running.numberCount];
  }

  public static @Nullable Object popObject() {
    return running.objects[--running.objectCount];
  }
}

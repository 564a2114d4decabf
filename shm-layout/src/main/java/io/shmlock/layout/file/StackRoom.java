package io.shmlock.layout.file;

/**
 * Overflows the stack before a file is opened, if it might later. An opening that fails has nobody
 * to finish it, so it must have room to close what it has opened. Else its descriptors could keep
 * every other process out.
 */
public final class StackRoom {
  private static final int FRAMES = 96;

  private StackRoom() {}

  /** Uses from 8 to 24 KB of stack, depending on how it is compiled. */
  public static void require() {
    descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
  }

  /** Each argument is needed after the call, so that no compiler can make the frame small. */
  private static long descend(
      int frames, long a, long b, long c, long d, long e, long f, long g, long h) {
    long below = frames == 0 ? 0 : descend(frames - 1, b, c, d, e, f, g, h, a);
    return (((below * a + b) * c + d) * e + f) * g + h;
  }
}

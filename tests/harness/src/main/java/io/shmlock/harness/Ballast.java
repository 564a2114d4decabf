package io.shmlock.harness;

import org.jspecify.annotations.Nullable;

/** Keeps the heap of a child JVM full to the last byte. */
public final class Ballast {
  /** Storing null here empties the heap. A call could fail to link while it is full. */
  public static @Nullable Object chain;

  private Ballast() {}

  /** Allocates until nothing fits. */
  public static void fill() {
    for (int length = 1 << 16; length > 0; length /= 16) {
      try {
        while (true) {
          @Nullable Object[] link = new Object[length];
          link[0] = chain;
          chain = link;
        }
      } catch (OutOfMemoryError full) {
        // Smaller arrays fill the gaps.
      }
    }
  }
}

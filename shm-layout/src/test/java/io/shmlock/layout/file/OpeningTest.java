package io.shmlock.layout.file;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;

class OpeningTest extends FileFixture {
  private static final int TRIES = 5;

  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** Nobody finishes an opening that has run out of heap, so it must be able to let go alone. */
  @Test
  void lettingGoOfTheDirectoriesNeedsNoHeap() throws IOException {
    open().close();
    long least = Long.MAX_VALUE;
    for (int i = 0; i < TRIES; i++) {
      Place place = Place.of(path);
      NameGuard guard = NameGuard.of(place);
      Declaration declaration = new Declaration();
      assertThat(guard.declare(declaration, 1, 1)).isTrue();

      long before = threads.getCurrentThreadAllocatedBytes();
      declaration.close();
      guard.close();
      place.close();
      // The JIT can make a thread allocate once.
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }

    assertThat(least).isZero();
    assertThat(descriptorsBelow(directory)).isZero();
  }
}

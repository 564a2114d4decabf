package io.shmlock.layout.os;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LastingMappingTest {
  /** Few holes are this long, so the kernel chooses the same one again. Nothing is touched. */
  private static final long LENGTH = 3L << 28;

  @TempDir Path directory;

  @Test
  void aSecondUnmapSparesWhatHasTakenTheAddresses() throws IOException {
    Path path = Files.createFile(directory.resolve("data")).toRealPath();
    try (Descriptor root = Descriptor.root();
        Descriptor file = root.open(path.toString(), true)) {
      LastingMapping first = LastingMapping.of(file, 0, LENGTH);
      first.unmap();
      LastingMapping second = LastingMapping.of(file, 0, LENGTH);
      try {
        assumeTrue(second.address() == first.address(), "the kernel chose other addresses");

        first.unmap();

        assertThat(Files.readString(Path.of("/proc/self/maps"))).contains(path.toString());
      } finally {
        second.unmap();
      }
    }
  }
}

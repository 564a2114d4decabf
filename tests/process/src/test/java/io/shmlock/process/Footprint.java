package io.shmlock.process;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What the kernel says that a JVM has. */
record Footprint(long descriptors, long mappings, long mappingsOfLock, long threads) {
  /**
   * How many mappings a JVM may add of its own accord, for its heap, code, cached stacks and malloc
   * arenas. A leak of one for each thread or each open adds thousands.
   */
  static final int DRIFT_IN_MAPPINGS = 400;

  static Footprint of(Peer peer, Path lockFile) {
    Path process = Path.of("/proc/" + peer.pid());
    try {
      List<String> mappings = Files.readAllLines(process.resolve("maps"));
      return new Footprint(
          entries(process.resolve("fd")),
          mappings.size(),
          mappings.stream().filter(line -> line.contains(lockFile.getParent() + "/")).count()
              - mappings.stream().filter(line -> line.endsWith("/counter")).count(),
          entries(process.resolve("task")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static long entries(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.count();
    }
  }
}

package io.shmlock.process;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What the kernel says that a JVM has. */
record Footprint(
    long descriptors, long descriptorsOfLock, long mappings, long mappingsOfLock, long threads) {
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
          linksOnTheWayTo(lockFile.getParent().toRealPath(), process.resolve("fd")),
          mappings.size(),
          mappings.stream().filter(line -> line.contains(lockFile.getParent() + "/")).count()
              - mappings.stream().filter(line -> line.endsWith("/counter")).count(),
          entries(process.resolve("task")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Counts those to a directory, to one above it, or to a file in it. */
  private static long linksOnTheWayTo(Path target, Path directory) throws IOException {
    long count = 0;
    try (DirectoryStream<Path> links = Files.newDirectoryStream(directory)) {
      for (Path link : links) {
        try {
          Path open = Files.readSymbolicLink(link);
          count += open.startsWith(target) || target.startsWith(open) ? 1 : 0;
        } catch (NoSuchFileException closedJustNow) {
          // The JVM opens files of its own.
        }
      }
    }
    return count;
  }

  private static long entries(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.count();
    }
  }
}

package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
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
      List<Path> open = targetsOf(process.resolve("fd"));
      Path directory = lockFile.getParent().toRealPath();
      return new Footprint(
          open.size(),
          // A lock also keeps the directories above its own open.
          open.stream().filter(to -> to.startsWith(directory) || directory.startsWith(to)).count(),
          mappings.size(),
          mappings.stream().filter(line -> line.contains(lockFile.getParent() + "/")).count()
              - mappings.stream().filter(line -> line.endsWith("/counter")).count(),
          entries(process.resolve("task")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void assertHasNothingOfTheLock() {
    assertThat(mappingsOfLock).isZero();
    assertThat(descriptorsOfLock).isZero();
  }

  private static List<Path> targetsOf(Path descriptors) throws IOException {
    List<Path> targets = new ArrayList<>();
    try (DirectoryStream<Path> links = Files.newDirectoryStream(descriptors)) {
      for (Path link : links) {
        try {
          targets.add(Files.readSymbolicLink(link));
        } catch (NoSuchFileException closedJustNow) {
          targets.add(link);
        }
      }
    }
    return targets;
  }

  private static long entries(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.count();
    }
  }
}

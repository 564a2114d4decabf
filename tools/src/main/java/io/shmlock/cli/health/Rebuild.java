package io.shmlock.cli.health;

import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.process.FileUsers;
import io.shmlock.layout.file.LockFileException;
import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.file.RawFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The last resort: a fresh lock in the same file, while the kernel keeps everybody out of it. */
final class Rebuild {
  /** What a rebuild did. */
  record Outcome(int capacity, Path backup) {}

  private final Path path;
  private Path backup;

  Rebuild(Path path) {
    this.path = path;
    this.backup = path;
  }

  /** Fails as {@link #perform} would if members live, but needs only read permission. */
  void requireUnused() throws IOException {
    try (RawFile file = RawFile.open(path)) {
      if (file.hasLiveMembers()) {
        throw inUse();
      }
    }
  }

  /** Returns nothing if another repair came first. */
  Optional<Outcome> perform() throws IOException {
    try (RawFile file = RawFile.openExclusive(path)) {
      if (Examination.of(path).stream().noneMatch(Fault::needsRebuild)) {
        return Optional.empty();
      }
      int capacity = Remains.of(file).capacity();
      file.rebuild(capacity, this::backUp);
      return Optional.of(new Outcome(capacity, backup));
    } catch (LockFileException e) {
      if (e.reason() == Reason.BUSY) {
        throw inUse();
      }
      throw e;
    }
  }

  private void backUp(RawFile file) throws IOException {
    int number = 0;
    do {
      number++;
      backup = Arguments.path(Arguments.name(path) + ".backup-" + number);
    } while (!file.copyTo(backup));
  }

  private Failure inUse() {
    return new Failure(
        ExitCode.IN_USE,
        Arguments.name(path)
            + ": must be rebuilt, which cannot be done while it is in use by "
            + FileUsers.describe(path, List.of())
            + ". Stop them, and run this again.");
  }
}

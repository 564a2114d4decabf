package io.shmlock.cli.files;

import io.shmlock.LockOptions;
import io.shmlock.SharedMemory;
import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Subcommand;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Saves a data file's bytes, which cp cannot do while transactions run. */
@Command(
    name = "export",
    description = {
      "Write a consistent copy of a data file's bytes, even while it is in use.",
      "The copy holds the data as one commit left them, and nothing else. It appears whole or not"
          + " at all, and never replaces a file."
    },
    footer = "  shmlock export /dev/shm/bank /var/backups/bank.1")
public final class Export extends Subcommand {
  @Parameters(index = "0", paramLabel = "FILE", description = "The data file.")
  private Path file = Path.of("");

  @Parameters(index = "1", paramLabel = "COPY", description = "The new file of plain bytes.")
  private Path copy = Path.of("");

  @Override
  public Integer call() throws IOException {
    long size;
    // While this is open, no open makes a new file in its place.
    try (LockFile existing = LockFile.openExisting(file)) {
      size = sizeOfData(existing.layout());
      copyOut(size);
    }
    out().println(Printable.of(Arguments.name(copy)) + ": wrote " + size + " bytes");
    return ExitCode.OK;
  }

  private void copyOut(long size) throws IOException {
    LockOptions options = LockOptions.defaults().withLabel("shmlock export");
    try (SharedMemory memory = SharedMemory.open(file, size, options)) {
      try {
        memory.copyTo(copy);
      } catch (IOException e) {
        throw new Failure(ExitCode.CANNOT_CREATE, Failure.describe(e));
      }
    }
  }

  private long sizeOfData(Layout layout) {
    if (layout.kind() != Kind.DATA) {
      throw new Failure(
          ExitCode.UNUSABLE,
          Arguments.name(file) + ": is " + layout.kind().noun() + ", and has no data to export.");
    }
    return layout.extent();
  }
}

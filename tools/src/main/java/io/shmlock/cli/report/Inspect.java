package io.shmlock.cli.report;

import io.shmlock.LockSnapshot;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Subcommand;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Describes one lock, once. */
@Command(
    name = "inspect",
    description = "Show who holds a lock and who waits.",
    footer = "  shmlock inspect /dev/shm/orders.lock")
public final class Inspect extends Subcommand {
  @Parameters(paramLabel = "FILE", description = "The lock file.")
  private Path file = Path.of("");

  @Override
  public Integer call() throws IOException {
    out().println(LockSnapshot.of(file));
    return ExitCode.OK;
  }
}

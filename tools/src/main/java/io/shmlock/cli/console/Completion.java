package io.shmlock.cli.console;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

/** Prints a completion script for the whole command. */
@Command(
    name = "completion",
    description = "Print a completion script for bash or zsh.",
    footer = "  source <(shmlock completion)")
public final class Completion extends Subcommand {
  @Override
  public Integer call() {
    out().println(AutoComplete.bash(spec().root().name(), spec().root().commandLine()));
    return ExitCode.OK;
  }
}

package io.shmlock.cli.console;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A subcommand returns an {@link ExitCode}, or throws a {@link Failure} or an IOException. */
@Command(footerHeading = "%nExamples:%n", sortOptions = false, sortSynopsis = false)
public abstract class Subcommand implements Callable<Integer> {
  @Spec private CommandSpec spec = CommandSpec.create();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = Integer.MAX_VALUE,
      description = "Show this help.")
  boolean help;

  protected final CommandSpec spec() {
    return spec;
  }

  /** Standard output, in UTF-8. It is flushed when the subcommand ends. */
  protected final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  /** Writes a line to standard error. */
  protected final void tell(String message) {
    spec.commandLine().getErr().println("shmlock: " + Printable.of(message));
  }

  protected final Palette palette() {
    return new Palette(spec.commandLine().getColorScheme().ansi().enabled());
  }

  /** Returns what to throw for a mistake on the command line. */
  protected final ParameterException misuse(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}

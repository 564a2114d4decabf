package io.shmlock.cli.run;

import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.layout.file.LockFile;
import io.shmlock.layout.os.ChildProcess;
import io.shmlock.layout.os.SystemCallException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The command that runs under the lock, and the signals that are meant for it. */
final class Job {
  /** How bin/shmlock, which sets LC_ALL, passes on the entry that it replaced, or nothing. */
  private static final String CALLER_LOCALE = "shmlock.callerLocale";

  private static final String LC_ALL = "LC_ALL";

  private record Running(ChildProcess command, Keeper keeper) {}

  private final List<String> words;

  // Guarded by this monitor.
  private @Nullable Running running;
  private OptionalInt cancelledBy = OptionalInt.empty();

  Job(List<String> words) {
    this.words = words;
  }

  /** Passes a signal on. Before the command has started, it cancels the job. */
  synchronized void signal(int number) {
    if (running == null) {
      cancelledBy = OptionalInt.of(cancelledBy.orElse(number));
    } else if (number != Posix.SIGINT
        || Posix.getpgid((int) running.command().pid()) != Posix.getpgid(0)
        || !running.keeper().relayInterrupt()) {
      running.command().signal(number);
    }
  }

  synchronized OptionalInt cancelledBy() {
    return cancelledBy;
  }

  /**
   * Runs the command to its end. The calling thread holds the lock.
   *
   * @return its status as a shell would report it, or nothing if it was cancelled first
   */
  OptionalInt run(LockFile file, boolean ownerDied) throws IOException {
    restoreLocale();
    try (Keeper keeper = Keeper.start(file)) {
      ChildProcess command = start(file, ownerDied, keeper);
      if (command == null) {
        return OptionalInt.empty();
      }
      // The JVM would answer with a thread dump. From a terminal, the command gets it directly.
      Posix.signal(Posix.SIGQUIT, Posix.SIG_IGN);
      try {
        return OptionalInt.of(command.waitFor());
      } finally {
        forget();
      }
    } catch (SystemCallException e) {
      throw new Failure(ExitCode.UNAVAILABLE, "cannot run /bin/sh or wait: " + e.getMessage());
    }
  }

  private synchronized @Nullable ChildProcess start(
      LockFile file, boolean ownerDied, Keeper keeper) {
    if (cancelledBy.isPresent()) {
      return null;
    }
    Map<String, String> variables =
        Map.of(
            "SHMLOCK_OWNER_DIED",
            ownerDied ? "1" : "0",
            Keeper.MARKER,
            Long.toString(ProcessHandle.current().pid()));
    try {
      ChildProcess command =
          file.startHeir(words.stream().map(Arguments::bytes).toList(), variables);
      keeper.guard(command);
      running = new Running(command, keeper);
      return command;
    } catch (SystemCallException e) {
      throw new Failure(
          ExitCode.UNAVAILABLE, "cannot run '" + words.get(0) + "': " + Posix.strerror(e.errno()));
    }
  }

  private synchronized void forget() {
    running = null;
  }

  private static void restoreLocale() {
    String entry = System.getProperty(CALLER_LOCALE);
    if (entry != null && entry.startsWith(LC_ALL + "=")) {
      Posix.setenv(LC_ALL, entry.substring(LC_ALL.length() + 1), 1);
    } else if (entry != null) {
      Posix.unsetenv(LC_ALL);
    }
  }
}

package io.shmlock.cli.run;

import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.process.ProcessStat;
import io.shmlock.layout.os.Platform;

/**
 * Lets Ctrl-C stop the script that has called {@code run}. A shell goes on unless its child dies of
 * the signal. Away from a terminal the wrapper exits with the code, as its callers expect.
 */
public final class CtrlC {
  private static volatile boolean endedJob;

  private CtrlC() {}

  /** Notes that SIGINT has killed the command, or ended the wait. */
  static void note() {
    endedJob = true;
  }

  /** Ends this process by SIGINT if it should. Call it last. */
  public static void passOn(int exitCode) {
    if (endedJob
        && exitCode == ExitCode.ofSignal(Posix.SIGINT)
        && !Platform.isPortable()
        && ProcessStat.ofThisProcess().filter(own -> own.foreground() == own.group()).isPresent()) {
      Posix.signal(Posix.SIGINT, Posix.SIG_DFL);
      Posix.raise(Posix.SIGINT);
    }
  }
}

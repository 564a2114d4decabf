package io.shmlock.cli.run;

import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.layout.file.LockFile;
import io.shmlock.layout.os.ChildProcess;
import io.shmlock.layout.os.Errno;
import io.shmlock.layout.os.Spawn;
import io.shmlock.layout.os.SystemCallException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Starts the command as an heir of the member, so that the lock outlasts a killed wrapper. */
final class HeirLaunch implements Launch {
  private final Request request;
  private final Caller caller;
  private final LockFile file;
  private final Keeper keeper;
  private @Nullable ChildProcess started;

  HeirLaunch(Request request, Caller caller, LockFile file) throws IOException {
    this.request = request;
    this.caller = caller;
    this.file = file;
    this.keeper = Keeper.start(file);
  }

  @Override
  public void start(Map<String, String> variables) {
    List<byte[]> words = new ArrayList<>();
    for (String word : request.command()) {
      words.add(Arguments.bytes(word));
    }
    Spawn spawn = new Spawn(words);
    caller.restoreFor(spawn);
    spawn.environment().putAll(variables);
    try {
      started = request.close() ? spawn.start(List.of()) : file.startHeir(spawn);
      keeper.guard(started);
    } catch (SystemCallException e) {
      throw cannotRun(request.command().get(0), e.errno());
    }
  }

  @Override
  public void signal(int number) {
    ChildProcess command = Objects.requireNonNull(started);
    if (number != Posix.SIGINT
        || Posix.getpgid((int) command.pid()) != Posix.getpgid(0)
        || !keeper.relayInterrupt()) {
      command.signal(number);
    }
  }

  @Override
  public int waitFor() {
    // The JVM would answer with a thread dump. From a terminal, the command gets it directly.
    Posix.signal(Posix.SIGQUIT, Posix.SIG_IGN);
    try {
      ChildProcess command = Objects.requireNonNull(started);
      int status = command.waitFor();
      if (command.wasKilledBy(Posix.SIGINT)) {
        CtrlC.note();
      }
      return status;
    } catch (SystemCallException e) {
      throw cannotWait(e);
    }
  }

  @Override
  public void close() {
    try {
      keeper.close();
    } catch (SystemCallException e) {
      throw cannotWait(e);
    }
  }

  static Failure cannotRun(String program, int errno) {
    String remedy =
        switch (errno) {
          case Errno.EMFILE -> ". Raise the limit on open files (ulimit -n).";
          case Errno.EAGAIN -> ". Raise the limit on processes (ulimit -u, or pids.max).";
          default -> "";
        };
    String cause = "cannot run '" + program + "': " + Posix.strerror(errno);
    return new Failure(ExitCode.UNAVAILABLE, cause + remedy);
  }

  private static Failure cannotWait(SystemCallException e) {
    return new Failure(ExitCode.UNAVAILABLE, "cannot wait for the command: " + e.getMessage());
  }
}

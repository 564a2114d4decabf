package io.shmlock.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Subcommand;
import io.shmlock.cli.console.Times;
import io.shmlock.internal.jvm.OpenLock;
import io.shmlock.internal.jvm.OpenLocks;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Stack;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The wrapper: takes the lock, runs a {@link Job}, and decides what its end means for the data. */
@Command(
    name = "run",
    customSynopsis = {
      "shmlock run FILE [OPTION...] -- COMMAND [ARGUMENT...]",
      "       shmlock run FILE [OPTION...] -c STRING"
    },
    description = {
      "Run a command under the lock, as flock(1) does.",
      "Exits with the command's status, or with 1 if the lock cannot be had. The command finds"
          + " SHMLOCK_OWNER_DIED=1 in its environment if an earlier holder died, and 0 otherwise."
          + " If this process is killed, the lock stays held until the command ends."
    },
    footer = {
      "  shmlock run /dev/shm/orders.lock -w 5s -- ./end-of-day.sh --fast",
      "  shmlock run /dev/shm/orders.lock -n -E 75 -c 'cp book.dat /backup/'"
    })
public final class Run extends Subcommand {
  private static final int LAST_EXIT_CODE = 255;

  @Parameters(index = "0", paramLabel = "FILE", description = "The lock file, created if absent.")
  private Path file = Path.of("");

  @Parameters(
      index = "1..*",
      paramLabel = "COMMAND",
      parameterConsumer = Rest.class,
      description = "The program and its arguments.")
  private List<String> command = new ArrayList<>();

  @Option(
      names = {"-c", "--command"},
      paramLabel = "STRING",
      description = "Run this with $SHELL -c, or else /bin/sh -c.")
  private @Nullable String script;

  @Option(
      names = {"-n", "--nonblock", "--nb"},
      description = "Give up at once if the lock is held.")
  private boolean nonblock;

  @Option(
      names = {"-w", "--timeout", "--wait"},
      paramLabel = "TIME",
      description = "Give up after this long, such as 0.5, 500ms, 2s or 1m.")
  private @Nullable Duration timeout;

  @Option(
      names = {"-E", "--conflict-exit-code"},
      paramLabel = "CODE",
      description = "The exit code after giving up (default 1).")
  private int conflictCode = ExitCode.NO;

  @Option(
      names = {"-x", "-e", "--exclusive"},
      description = "Accepted for flock's sake: the lock is always exclusive.")
  boolean exclusive;

  @Option(
      names = "--mark-consistent",
      description = "If the command exits with 0, declare the data sound.")
  private boolean markConsistent;

  @Option(names = "--verbose", description = "Say how long the wait took, or who was in the way.")
  private boolean verbose;

  /** From the command's first word on, nothing is an option of ours. */
  static final class Rest implements IParameterConsumer {
    @Override
    @SuppressWarnings("JdkObsolete") // Picocli's choice.
    public void consumeParameters(Stack<String> arguments, ArgSpec words, CommandSpec command) {
      List<String> rest = new ArrayList<>();
      while (!arguments.isEmpty()) {
        rest.add(arguments.pop());
      }
      words.setValue(rest);
    }
  }

  @Override
  public Integer call() throws Exception {
    if (conflictCode < 0 || conflictCode > LAST_EXIT_CODE) {
      throw misuse("The exit code must be from 0 to 255, not " + conflictCode);
    }
    Job job = new Job(words());
    Signals.divertTo(job::signal);
    // A token would prove this thread dead while its command runs on.
    System.setProperty("shmlock.tokens", "false");
    try (SharedLock lock = SharedLock.open(file, LockOptions.defaults().withLabel(label()))) {
      // In a thread of its own, which can end without unlocking.
      FutureTask<Integer> turn = new FutureTask<>(() -> takeTurn(lock, job));
      Thread holder = new Thread(turn, "run");
      holder.start();
      holder.join();
      return turn.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Exception cause ? cause : e;
    }
  }

  private int takeTurn(SharedLock lock, Job job) throws IOException {
    if (!acquire(lock, job)) {
      return job.cancelledBy().isPresent() ? cancelled(job) : conflictCode;
    }
    boolean died = false;
    try {
      OptionalInt status = job.run(fileOf(lock), lock.previousOwnerDied());
      if (status.isEmpty()) {
        return cancelled(job);
      }
      int code = status.getAsInt();
      died = code > ExitCode.ofSignal(0) && code <= ExitCode.ofSignal(Posix.LAST_SIGNAL);
      if (code == ExitCode.OK && markConsistent) {
        lock.markConsistent();
      }
      return code;
    } finally {
      // A command that was killed died inside the lock. So this thread does too, and the next
      // holder is told.
      if (!died) {
        lock.unlock();
      }
    }
  }

  private boolean acquire(SharedLock lock, Job job) {
    long start = System.nanoTime();
    long limit = timeout == null ? Long.MAX_VALUE : timeout.toNanos();
    boolean acquired;
    if (nonblock || limit == 0) {
      acquired = lock.tryLock();
    } else {
      acquired =
          lock.lockUnless(() -> job.cancelledBy().isPresent() || System.nanoTime() - start >= limit)
              // However short the wait was, a lock that is free or whose holder is dead is taken.
              || (job.cancelledBy().isEmpty() && lock.tryLock());
    }
    if (verbose) {
      String waited = Times.format(Duration.ofNanos(System.nanoTime() - start));
      tell(acquired ? "got the lock after " + waited : "gave up after " + waited + " on " + lock);
    }
    return acquired;
  }

  private static LockFile fileOf(SharedLock lock) {
    return OpenLocks.all().stream()
        .map(OpenLock::lockFile)
        .filter(open -> open.path().equals(lock.path()))
        .findAny()
        .orElseThrow();
  }

  private static int cancelled(Job job) {
    return ExitCode.ofSignal(job.cancelledBy().orElseThrow());
  }

  private List<String> words() {
    if (script == null && command.isEmpty()) {
      throw misuse("Missing the command to run, after -- or with -c");
    } else if (script == null) {
      return command;
    } else if (!command.isEmpty()) {
      throw misuse("Give either -c with one quoted string or a command, not both");
    }
    String shell = System.getenv().getOrDefault("SHELL", "");
    return List.of(shell.isEmpty() ? "/bin/sh" : shell, "-c", script);
  }

  /** Names the program alone: its arguments may hold secrets, and would stay in the file. */
  private String label() {
    String program = script == null ? command.get(0) : "-c";
    String name = program.substring(program.lastIndexOf('/') + 1);
    String label = new String(("shmlock run " + name).getBytes(UTF_8), UTF_8);
    while (label.getBytes(UTF_8).length > MemberRecord.LABEL_BYTES) {
      int kept = Math.min(label.codePointCount(0, label.length()) - 1, MemberRecord.LABEL_BYTES);
      label = label.substring(0, label.offsetByCodePoints(0, kept));
    }
    return label;
  }
}

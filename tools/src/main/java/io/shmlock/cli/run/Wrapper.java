package io.shmlock.cli.run;

import io.shmlock.LockOptions;
import io.shmlock.LockSnapshot;
import io.shmlock.LockTable;
import io.shmlock.SharedLock;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.internal.lifetime.OpenLock;
import io.shmlock.internal.lifetime.OpenLocks;
import io.shmlock.internal.membership.TableFullException;
import io.shmlock.layout.file.Faults;
import io.shmlock.layout.file.LockFile;
import io.shmlock.layout.file.LockFileException;
import io.shmlock.layout.file.LockFileException.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Joins the lock file for a {@link Job}, and gives the job its {@link Turn}. */
public final class Wrapper implements Callable<Integer> {
  private final Request request;
  private final Caller caller = Caller.ofThisProcess();
  private final Job job;
  private final Deadline deadline;
  private final Notices notices;

  public Wrapper(Request request, Consumer<String> stderr) {
    this.request = request;
    this.job = new Job(request, caller);
    this.deadline = new Deadline(request.timeout(), job);
    this.notices = new Notices(request, deadline, stderr);
  }

  /** Loads, in any thread, what would otherwise be loaded under the lock. */
  public static void prepare() {
    Keeper.prepare();
  }

  /** Returns the exit code. */
  @Override
  public Integer call() throws Exception {
    Signals.divert(caller, job::signal);
    // A token would prove this thread dead while its command runs on.
    System.setProperty("shmlock.tokens", "false");
    if (request.key() == null) {
      // A shared flock(2) lock would stand in the way of the wrapper whose turn it is.
      LockFile.leaveFlocksToCaller();
    }
    LockOptions options =
        LockOptions.defaults().withLabel(Label.of(request)).withPermissions(caller.permissions());
    while (true) {
      Optional<Target> joined = join(options);
      if (joined.isEmpty()) {
        return gaveUp();
      }
      try (Target target = joined.get()) {
        FutureTask<OptionalInt> turn =
            new FutureTask<>(new Turn(request, job, deadline, notices, target, openFile()));
        Thread holder = new Thread(turn, "run");
        holder.start();
        holder.join();
        return turn.get().orElseGet(this::gaveUp);
      } catch (ExecutionException e) {
        // A script that opens the file with > for flock(1) empties it under those who wait.
        if (job.hasBegun() || !isTruncation(e.getCause()) || !deadline.pause()) {
          throw e.getCause() instanceof Exception cause ? cause : e;
        }
      }
    }
  }

  /** Opens the lock, and waits out whatever ends when other processes leave. */
  private Optional<Target> join(LockOptions options) throws IOException {
    while (true) {
      try {
        return Optional.of(open(options));
      } catch (IOException refusal) {
        if (!willPass(refusal)) {
          throw refusal;
        }
        notices.cannotJoin(refusal);
        if (!deadline.pause()) {
          notices.gaveUpJoining(refusal);
          return Optional.empty();
        }
      }
    }
  }

  private Target open(LockOptions options) throws IOException {
    if (request.key() != null) {
      LockTable table = LockTable.open(request.file(), options);
      return new KeyTarget(table, table.get(request.key()), request.shared());
    }
    return new FileTarget(SharedLock.open(request.file(), options), request.shared());
  }

  private boolean willPass(IOException refusal) {
    if (!(refusal instanceof LockFileException file)) {
      return refusal instanceof TableFullException;
    }
    // Nobody need hold the lock, so to a job that does not wait these are errors and no conflict.
    if (request.timeout().isZero()) {
      return false;
    }
    return switch (file.reason()) {
      case DELETED_IN_USE, BUSY -> true;
      // An empty file is initialised once its users have left. Any other short one needs repair.
      case SHORT -> !isCutShort();
      default -> false;
    };
  }

  private boolean isCutShort() {
    try {
      LockSnapshot.of(request.file());
      return false;
    } catch (IOException e) {
      return hasReason(e, Reason.SHORT);
    }
  }

  private int gaveUp() {
    OptionalInt signal = job.cancelledBy();
    if (signal.orElse(0) == Posix.SIGINT) {
      CtrlC.note();
    }
    return signal.isPresent() ? ExitCode.ofSignal(signal.getAsInt()) : request.conflictCode();
  }

  private LockFile openFile() {
    for (OpenLock open : OpenLocks.all()) {
      if (open.lockFile().path().equals(request.file())) {
        return open.lockFile();
      }
    }
    throw new IllegalStateException(request.file() + " is not open");
  }

  private static boolean isTruncation(@Nullable Throwable failure) {
    // Java 17 may report a fault of the mapping after the lock's call has returned.
    return failure instanceof UncheckedIOException wrapped
        ? hasReason(wrapped.getCause(), Reason.SHORT)
        : failure != null && Faults.isFault(failure);
  }

  private static boolean hasReason(@Nullable IOException failure, Reason reason) {
    return failure instanceof LockFileException file && file.reason() == reason;
  }
}

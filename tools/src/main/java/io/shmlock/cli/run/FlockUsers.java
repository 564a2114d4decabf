package io.shmlock.cli.run;

import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.process.MemberProcess;
import io.shmlock.cli.process.ProcessFinder;
import io.shmlock.cli.process.ProcessStatus;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFile;
import io.shmlock.layout.os.Flock;
import io.shmlock.layout.os.SystemCallException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;

/**
 * Exclusion between a job and those that take the same file with flock(1).
 *
 * <p>A job runs under an exclusive flock(2) lock, and a wrapper that waits has none. But a program
 * that has the lock open keeps a shared one all the while, to fend off cleaners. Beside such
 * programs a job makes do with a shared one too, once /proc shows no other holder. Under an
 * ancestor's exclusive lock it needs none. A shared job runs under a shared one, as with flock -s.
 */
final class FlockUsers {
  private enum Obstacle {
    NONE,
    SHARED,
    EXCLUSIVE
  }

  private static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private final Target lock;
  private final Path path;
  private final boolean shared;
  private final Flock flock;
  private final Words words;
  private Obstacle obstacle = Obstacle.NONE;

  FlockUsers(Target lock, LockFile file, boolean shared) {
    this.path = file.path();
    this.shared = shared;
    this.lock = lock;
    this.flock = file.flock();
    this.words = file.words();
  }

  /**
   * Shuts them out, unless one is inside. The caller holds the lock. A shared lock may be that of
   * somebody who is just opening the file, and a dead holder's descriptors close one by one, so
   * those get a moment to go.
   */
  boolean tryShutOut() throws SystemCallException {
    long start = System.nanoTime();
    while (!attempt()) {
      boolean mayGo = obstacle == Obstacle.SHARED || lock.previousOwnerDied();
      if (!mayGo || System.nanoTime() - start > GRACE_NANOS) {
        return false;
      }
      LockSupport.parkNanos(LOOK_NANOS);
    }
    return true;
  }

  /**
   * Waits, without the lock, until those that were inside have left.
   *
   * @return true with a flock(2) lock in hand, or false if the time is up
   */
  boolean await(Deadline deadline) throws IOException, InterruptedException {
    while (obstacle == Obstacle.SHARED) {
      if (!deadline.pause()) {
        return false;
      }
      attempt();
    }
    return obstacle == Obstacle.NONE || (!deadline.isOver() && awaitExclusiveHolder(deadline));
  }

  void letIn() {
    flock.release();
  }

  /** The pids that /proc shows for their locks. */
  List<Long> visible() {
    return flock.otherHolders().orElse(List.of());
  }

  private boolean attempt() throws SystemCallException {
    if (!shared && flock.tryExclusive()) {
      obstacle = Obstacle.NONE;
    } else if (!flock.tryShared()) {
      boolean ours = Ancestry.hasExclusiveFlock(path, visible());
      obstacle = ours ? Obstacle.NONE : Obstacle.EXCLUSIVE;
    } else if (shared || onlyMembersShare()) {
      obstacle = Obstacle.NONE;
    } else {
      flock.release();
      obstacle = Obstacle.SHARED;
    }
    return obstacle == Obstacle.NONE;
  }

  /** In the kernel's queue: a wrapper that polled would never find a gap between flock's jobs. */
  private boolean awaitExclusiveHolder(Deadline deadline) throws IOException, InterruptedException {
    FutureTask<Boolean> grant =
        new FutureTask<>(
            () -> {
              flock.awaitShared();
              return true;
            });
    Thread waiter = new Thread(grant, "flock");
    waiter.setDaemon(true);
    waiter.start();
    while (!deadline.isOver()) {
      try {
        return grant.get(4 * LOOK_NANOS, TimeUnit.NANOSECONDS);
      } catch (TimeoutException notYet) {
        // Look at the deadline again.
      } catch (ExecutionException e) {
        throw new IOException(path + ": cannot wait for flock(1): " + e.getCause(), e);
      }
    }
    return false;
  }

  /** Somebody has a shared lock. It must be put down to a program, and no stranger be in sight. */
  private boolean onlyMembersShare() {
    List<Member> members = lock.file().members().stream().filter(Member::alive).toList();
    List<Member> programs =
        members.stream().filter(member -> !MemberProcess.isWrapper(member)).toList();
    if (programs.isEmpty()) {
      return false;
    }
    Optional<List<Long>> holders = flock.otherHolders();
    if (holders.isEmpty()) {
      return true;
    }
    boolean abroad = programs.stream().anyMatch(Member::foreignPidNamespace);
    boolean explained = abroad;
    ProcessFinder finder = new ProcessFinder(words);
    for (long holder : holders.get()) {
      Optional<Member> member =
          members.stream().filter(each -> finder.isProcessOf(each, holder)).findAny();
      // With /proc hiding it, a container's program cannot be known by the host's number.
      if (member.isEmpty()
          && !(abroad && ProcessStatus.of(holder).isEmpty() && Posix.exists(holder))) {
        return false;
      }
      explained |= member.filter(programs::contains).isPresent();
    }
    return explained;
  }
}

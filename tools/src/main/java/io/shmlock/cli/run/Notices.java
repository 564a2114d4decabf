package io.shmlock.cli.run;

import io.shmlock.LockSnapshot;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Times;
import io.shmlock.cli.process.MemberProcess;
import io.shmlock.internal.membership.TableFullException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * What a wrapper says of its wait. An ordinary one passes in silence, since cron mails each word.
 * One that may never end is explained, once.
 */
final class Notices {
  private static final Duration SILENCE = Duration.ofSeconds(5);

  private final Request request;
  private final Deadline deadline;
  private final Consumer<String> stderr;
  private boolean refusedBefore;
  private boolean lookedAgain;
  private boolean explained;

  Notices(Request request, Deadline deadline, Consumer<String> stderr) {
    this.request = request;
    this.deadline = deadline;
    this.stderr = stderr;
  }

  void cannotJoin(IOException refusal) {
    if (!refusedBefore) {
      refusedBefore = true;
      nameAncestor(List.of(), List.of());
    }
    if (explained || deadline.isOver()) {
      return;
    }
    // A full table is an ordinary queue, unless its members leave the lock alone.
    if (request.verbose() || (isLong() && (!(refusal instanceof TableFullException) || isIdle()))) {
      explained = true;
      stderr.accept("waiting: " + refusal.getMessage());
    }
  }

  void gaveUpJoining(IOException refusal) {
    if (!deadline.isCancelled()) {
      stderr.accept("gave up: " + refusal.getMessage());
    }
  }

  /** A program may well start a job and then unlock, so at first only a wrapper is named. */
  void lockIsHeld(Target target) {
    nameAncestor(inTheWay(target).stream().filter(MemberProcess::isWrapper).toList(), List.of());
  }

  void lockIsStillHeld(Target target) {
    if (!lookedAgain && isLong()) {
      lookedAgain = true;
      nameAncestor(inTheWay(target), List.of());
    }
  }

  void flockIsHeld(List<Long> pids) {
    nameAncestor(List.of(), pids);
  }

  void waitEnded(String how, String detail) {
    if (request.verbose()) {
      stderr.accept(how + " after " + Times.format(deadline.waited()) + detail);
    }
  }

  private void nameAncestor(List<Member> holders, List<Long> flockers) {
    Optional<String> ancestor =
        explained ? Optional.empty() : Ancestry.findHolder(request, holders, flockers);
    if (ancestor.isPresent()) {
      explained = true;
      stderr.accept(
          Arguments.name(request.file())
              + (request.key() == null
                  ? ": "
                  : ": the key " + Printable.quoted(request.key()) + " ")
              + "is held by "
              + ancestor.get()
              + ". A nested run does not share the lock, and cannot have it before the ancestor"
              + " lets go. Take the lock in one place only.");
    }
  }

  private boolean isLong() {
    return deadline.waited().compareTo(SILENCE) > 0;
  }

  private boolean isIdle() {
    return snapshot()
        .filter(lock -> lock.holder().isEmpty() && lock.readHolds() == 0 && lock.queueLength() == 0)
        .isPresent();
  }

  /** Readers are in the way of a shared job too, once a writer waits for them. */
  private static List<Member> inTheWay(Target target) {
    return Stream.concat(target.writer().stream(), target.readers().stream()).toList();
  }

  private Optional<LockSnapshot> snapshot() {
    try {
      return Optional.of(LockSnapshot.of(request.file()));
    } catch (IOException changedMeanwhile) {
      return Optional.empty();
    }
  }
}

package io.shmlock;

import io.shmlock.layout.file.LockFileView;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * An immutable picture of a lock, for monitoring. The lock is not stopped for it, so on a busy lock
 * its parts are from slightly different moments.
 */
public final class LockSnapshot {
  /** The state of a lock. */
  public enum State {
    /** Nobody holds it, and the data is sound. */
    FREE,
    /** A live thread holds it, or waits in its gate for readers, or live readers are in. */
    HELD,
    /**
     * Its holder has died, or a writer that waited in its gate. The next thread that wants it frees
     * it.
     */
    HOLDER_DEAD,
    /** Nobody holds it, and no holder has marked the data consistent since one died. */
    INCONSISTENT,
    /** The file has been overwritten. */
    DAMAGED
  }

  /**
   * A process that has the lock open, or had when it died.
   *
   * @param slot its place in the member table
   * @param pid its process id, in its own PID namespace
   * @param foreignPidNamespace whether that namespace is not the reader's
   * @param label what it gave to {@link LockOptions#withLabel}
   * @param alive whether the kernel vouches for it; a stopped process is alive
   * @param joined when it opened the lock
   */
  public record Member(
      int slot,
      long pid,
      boolean foreignPidNamespace,
      String label,
      boolean alive,
      Instant joined) {}

  /**
   * The thread that holds the lock.
   *
   * @param member its process
   * @param threadId its Java id
   * @param threadName its name when it first used the lock, cut to 48 bytes
   * @param alive false if the process or the thread is proven dead
   * @param heldAtLeast a lower bound on the hold so far, short by some tens of milliseconds
   */
  public record Holder(
      Member member, long threadId, String threadName, boolean alive, Duration heldAtLeast) {}

  /**
   * The read holds of one process.
   *
   * @param member the process. If it is dead, its holds block nobody.
   * @param holds how many its threads have, reentries included
   */
  public record Reader(Member member, int holds) {}

  /** What a lock with a read side adds to the picture. */
  record ReadSide(boolean inUse, List<Reader> readers, Optional<Member> drainingWriter) {}

  /**
   * The queued threads of one live process.
   *
   * @param member the process
   * @param threads how many of its threads are queued
   * @param firstThreadId the Java id of the first of them
   * @param waited how long that one has waited
   */
  public record Waiter(Member member, int threads, long firstThreadId, Duration waited) {}

  /**
   * Totals since the file was created. A process that is killed may leave one short by one.
   *
   * @param acquisitions how often the write lock was acquired, reentries left out
   * @param contended how many of those missed the fast path
   * @param aborts how many waits were given up
   * @param ownerDeaths how often a dead holder's lock was freed
   * @param epochs how often the queue was renewed after a waiter died or stopped
   */
  public record Counters(
      long acquisitions, long contended, long aborts, long ownerDeaths, long epochs) {}

  private final State state;
  private final boolean inconsistent;
  private final int capacity;
  private final Optional<Holder> holder;
  private final ReadSide readSide;
  private final List<Waiter> waiters;
  private final List<Member> members;
  private final Counters counters;

  LockSnapshot(
      State state,
      boolean inconsistent,
      int capacity,
      Optional<Holder> holder,
      ReadSide readSide,
      List<Waiter> waiters,
      List<Member> members,
      Counters counters) {
    this.state = state;
    this.inconsistent = inconsistent;
    this.capacity = capacity;
    this.holder = holder;
    this.readSide = readSide;
    this.waiters = List.copyOf(waiters);
    this.members = List.copyOf(members);
    this.counters = counters;
  }

  /**
   * Looks at a lock without joining it. It needs read permission alone, and changes nothing.
   *
   * @param path the lock file
   * @return the picture
   * @throws IOException if the file is absent, unreadable or not a lock file
   */
  public static LockSnapshot of(Path path) throws IOException {
    try (LockFileView view = LockFileView.open(path)) {
      return SnapshotReader.read(view);
    }
  }

  /** {@return the state} */
  public State state() {
    return state;
  }

  /** {@return whether the data is marked inconsistent, which it can be while the lock is held} */
  public boolean inconsistent() {
    return inconsistent;
  }

  /** {@return how many processes can have the lock open at once} */
  public int capacity() {
    return capacity;
  }

  /** {@return the writer that is inside, dead or alive, if there is one} */
  public Optional<Holder> holder() {
    return holder;
  }

  /** {@return whether the file has ever had a reader} */
  public boolean hasSharedMode() {
    return readSide.inUse();
  }

  /** {@return the processes with read holds, by slot, with dead ones that no writer has met yet} */
  public List<Reader> readers() {
    return readSide.readers();
  }

  /** {@return how many read holds the live processes have in all} */
  public int readHolds() {
    long holds =
        readers().stream().filter(reader -> reader.member().alive()).mapToLong(Reader::holds).sum();
    return (int) Math.min(Integer.MAX_VALUE, holds);
  }

  /** {@return the process whose writer keeps new readers out, and waits for the others to leave} */
  public Optional<Member> drainingWriter() {
    return readSide.drainingWriter();
  }

  /** {@return the processes with queued threads, the longest wait first} */
  public List<Waiter> waiters() {
    return waiters;
  }

  /** {@return how many threads are queued in all} */
  public int queueLength() {
    return (int) Math.min(Integer.MAX_VALUE, waiters.stream().mapToLong(Waiter::threads).sum());
  }

  /** {@return the members by slot, with dead ones whose slots nobody has reclaimed yet} */
  public List<Member> members() {
    return members;
  }

  /** {@return the totals} */
  public Counters counters() {
    return counters;
  }

  @Override
  public String toString() {
    return "LockSnapshot[" + summary() + ", " + members.size() + " members, " + counters + "]";
  }

  String summary() {
    String held = holder.map(LockSnapshot::describe).orElseGet(this::describeReaders);
    return (state == State.DAMAGED ? "damaged" : held)
        + (inconsistent ? ", inconsistent" : "")
        + (waiters.isEmpty() ? "" : ", " + queueLength() + " waiting");
  }

  private String describeReaders() {
    String pids =
        readers().stream()
            .filter(reader -> reader.member().alive())
            .map(reader -> String.valueOf(reader.member().pid()))
            .collect(Collectors.joining(", "));
    if (!pids.isEmpty()) {
      return "read by pid " + pids;
    }
    return drainingWriter()
        .map(writer -> "claimed by a writer of pid " + writer.pid())
        .orElse("free");
  }

  static String describe(Holder holder) {
    String label = holder.member().label();
    return (holder.alive() ? "held by" : "held by dead")
        + " thread \""
        + printable(holder.threadName())
        + "\" of pid "
        + holder.member().pid()
        + (label.isEmpty() ? "" : " (" + printable(label) + ")");
  }

  /** Another process wrote the text, and it may end up in a log or a terminal. */
  static String printable(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
  }
}

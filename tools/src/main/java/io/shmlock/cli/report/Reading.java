package io.shmlock.cli.report;

import io.shmlock.LockSnapshot;
import io.shmlock.LockSnapshot.Holder;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.LockSnapshot.Reader;
import io.shmlock.LockSnapshot.Waiter;
import io.shmlock.TableSnapshot;
import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.KeyNames;
import io.shmlock.cli.health.Examination;
import io.shmlock.cli.health.Fault;
import io.shmlock.cli.health.Look;
import io.shmlock.cli.health.NodeState;
import io.shmlock.cli.health.Trailer;
import io.shmlock.cli.process.MemberProcess;
import io.shmlock.cli.process.ProcessFinder;
import io.shmlock.layout.ConditionRecord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Tally;
import io.shmlock.layout.Text;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileView;
import io.shmlock.layout.file.RawFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that one look at a lock finds. The file is opened afresh for each, and only for reading. */
final class Reading {
  /** A named condition, and how many threads of live members await it. */
  record Condition(String name, long waitingThreads) {}

  /** How far a wall clock may be set back before a time that is true looks impossible. */
  private static final Duration CLOCK_STEP = Duration.ofSeconds(5);

  final Path path;
  final LockSnapshot lock;
  final long nanoTime;
  final long fileId;
  final Layout layout;
  final List<Fault> faults;
  final List<NodeState> nodes;
  final Optional<Trailer> data;
  final Optional<Keys> keys;

  /** The same, or all keys if only one was asked for. */
  final Optional<Keys> wholeTable;

  final List<Condition> conditions = new ArrayList<>();

  private final Map<Member, MemberProcess> processes = new HashMap<>();
  private final Map<Integer, Long> acquisitions = new HashMap<>();

  private Reading(LockFileView view, @Nullable String onlyKey) throws IOException {
    Words words = view.words();
    path = view.path();
    if (view.layout().kind() == Kind.KEYS) {
      TableSnapshot table = KeyNames.look(path, onlyKey);
      lock = table.file();
      keys = Optional.of(new Keys(table));
      wholeTable = onlyKey == null ? keys : Optional.of(new Keys(TableSnapshot.of(path)));
    } else {
      lock = LockSnapshot.of(path);
      keys = Optional.empty();
      wholeTable = keys;
    }
    nanoTime = System.nanoTime();
    fileId = view.fileId();
    layout = view.layout();
    for (Member member : lock.members()) {
      acquisitions.put(member.slot(), words.get(MemberRecord.acquisitions(member.slot())));
    }
    nodes = NodeState.readAll(words, layout, words.get(Header.EPOCH));
    ProcessFinder finder = new ProcessFinder(words);
    for (Member member : lock.members()) {
      processes.put(member, finder.find(member));
    }
    Stream.concat(holders().map(Holder::member), lock.drainingWriter().stream())
        .forEach(member -> processes.computeIfAbsent(member, finder::find));
    readConditions(words);
    data = layout.kind() == Kind.DATA ? Optional.of(readTrailer()) : Optional.empty();
    faults = Examination.of(view);
  }

  static Reading of(Path path) throws IOException {
    return of(path, null);
  }

  /** With a key, it looks at a table as if that had no other. */
  static Reading of(Path path, @Nullable String key) throws IOException {
    return Look.at(
        path,
        () -> {
          try (LockFileView view = LockFileView.open(path)) {
            if (key != null) {
              KeyNames.requireTable(path, view.layout());
            }
            return new Reading(view, key);
          }
        });
  }

  /** The path, byte for byte, and not yet printable. */
  String name() {
    return Arguments.name(path);
  }

  /** Of a table, the gravest among its keys. */
  LockSnapshot.State state() {
    if (faults.stream().anyMatch(fault -> fault.kind() == Fault.Kind.DAMAGED_DATA)) {
      return LockSnapshot.State.DAMAGED;
    }
    return keys.map(table -> table.state(lock.state())).orElse(lock.state());
  }

  boolean inconsistent() {
    return lock.inconsistent() || keys.filter(table -> !table.marked().isEmpty()).isPresent();
  }

  /** The lock's, or those of all keys. */
  Stream<Holder> holders() {
    return Stream.concat(lock.holder().stream(), keys.stream().flatMap(Keys::holders));
  }

  /** The same of live readers. */
  List<Member> liveReaders() {
    return Stream.concat(
            lock.readers().stream().map(Reader::member).filter(Member::alive),
            keys.stream().flatMap(Keys::readers))
        .toList();
  }

  /** The same of waiters. */
  Stream<Waiter> waiters() {
    return Stream.concat(lock.waiters().stream(), keys.stream().flatMap(Keys::waiters));
  }

  long waitingThreads() {
    return waiters().mapToLong(Waiter::threads).sum();
  }

  /** As JSON and metrics spell it. */
  static String spelling(LockSnapshot.State state) {
    return state.name().toLowerCase(Locale.ROOT);
  }

  /** The kind as JSON spells it. */
  String kind() {
    return layout.kind().name().toLowerCase(Locale.ROOT);
  }

  /** The live process whose writer keeps new readers out, and waits for the others to leave. */
  Optional<Member> drainingWriter() {
    return lock.drainingWriter().filter(any -> lock.state() == LockSnapshot.State.HELD);
  }

  boolean hasStoppedWriter() {
    return drainingWriter().filter(writer -> process(writer).stopped()).isPresent();
  }

  /** How long that writer has waited, if that is known. */
  Optional<Duration> drainedFor() {
    return lock.waiters().stream()
        .filter(waiter -> drainingWriter().equals(Optional.of(waiter.member())))
        .findAny()
        .flatMap(this::waited);
  }

  /** For a member from this reading's snapshot. */
  MemberProcess process(Member member) {
    return Objects.requireNonNull(processes.get(member));
  }

  /** A holder's thread can be dead in a process that lives. */
  String status(Holder holder) {
    return holder.alive() ? process(holder.member()).status() : "dead";
  }

  String fullStatus(Holder holder) {
    return holder.alive() ? process(holder.member()).fullStatus() : "dead";
  }

  /** The count of a member's slot, which includes its earlier tenants'. */
  Optional<Long> acquisitions(int slot) {
    return Optional.ofNullable(acquisitions.get(slot));
  }

  long liveMembers() {
    return lock.members().stream().filter(Member::alive).count();
  }

  /** Of the waits whose length is known. */
  Duration longestWait() {
    return waiters()
        .flatMap(waiter -> waited(waiter).stream())
        .max(Comparator.naturalOrder())
        .orElse(Duration.ZERO);
  }

  /** Unknown if any member has another clock, since any of them may have stamped the hold. */
  Optional<Duration> heldAtLeast(Holder holder) {
    return Optional.of(holder.heldAtLeast())
        .filter(time -> processes.values().stream().allMatch(MemberProcess::sameClock))
        .filter(time -> isPossible(time, holder.member()));
  }

  Optional<Duration> waited(Waiter waiter) {
    return Optional.of(waiter.waited())
        .filter(time -> process(waiter.member()).sameClock() && isPossible(time, waiter.member()));
  }

  /** A member out of sight betrays another clock by a time that is longer than its membership. */
  private static boolean isPossible(Duration time, Member member) {
    return time.compareTo(Duration.between(member.joined(), Instant.now()).plus(CLOCK_STEP)) <= 0;
  }

  private Trailer readTrailer() throws IOException {
    try (RawFile file = RawFile.open(path)) {
      return Trailer.endingAt(file, layout.fileLength());
    }
  }

  private void readConditions(Words words) {
    for (int index = 0; index < ConditionRecord.COUNT; index++) {
      if (words.get(ConditionRecord.key(index)) != ConditionRecord.UNUSED) {
        long waiting = 0;
        for (Member member : lock.members()) {
          long tally = words.get(MemberRecord.tally(member.slot(), index));
          waiting += member.alive() ? Math.max(0, Tally.waiting(tally)) : 0;
        }
        String name = Text.read(words, ConditionRecord.name(index), ConditionRecord.NAME_BYTES);
        conditions.add(new Condition(name, waiting));
      }
    }
  }
}

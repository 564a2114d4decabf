package io.shmlock.cli.report;

import io.shmlock.KeySnapshot;
import io.shmlock.LockSnapshot.Holder;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.LockSnapshot.State;
import io.shmlock.LockSnapshot.Waiter;
import io.shmlock.TableSnapshot;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The keys of a table that are held, read, marked, awaited or damaged.
 *
 * @param limit how many can be held or marked at once
 */
record Keys(int limit, List<KeySnapshot> all) {
  /** What an operator would want to hear of first. */
  private static final List<State> GRAVEST_FIRST =
      List.of(State.DAMAGED, State.HOLDER_DEAD, State.HELD, State.INCONSISTENT);

  Keys(TableSnapshot table) {
    this(table.keyLimit(), table.keys());
  }

  /** The gravest state among the keys' and the file's own. */
  State state(State ofFile) {
    return GRAVEST_FIRST.stream()
        .filter(state -> state == ofFile || all.stream().anyMatch(key -> key.state() == state))
        .findFirst()
        .orElse(State.FREE);
  }

  /** By a writer, dead or alive. */
  List<KeySnapshot> held() {
    return those(key -> key.holder().isPresent());
  }

  List<KeySnapshot> read() {
    return those(key -> !key.readers().isEmpty());
  }

  List<KeySnapshot> marked() {
    return those(KeySnapshot::inconsistent);
  }

  /** Those that count against the limit. */
  List<KeySnapshot> inUse() {
    return those(key -> key.state() != State.FREE);
  }

  boolean isFull() {
    return inUse().size() >= limit;
  }

  Stream<Holder> holders() {
    return all.stream().flatMap(key -> key.holder().stream());
  }

  Stream<Member> readers() {
    return all.stream().flatMap(key -> key.readers().stream()).distinct();
  }

  Stream<Waiter> waiters() {
    return all.stream().flatMap(key -> key.waiters().stream());
  }

  private List<KeySnapshot> those(Predicate<KeySnapshot> wanted) {
    return all.stream().filter(wanted).toList();
  }
}

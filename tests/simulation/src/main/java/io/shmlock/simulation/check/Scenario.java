package io.shmlock.simulation.check;

import io.shmlock.internal.waiting.Tuning;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.simulation.machine.Settings;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Who uses the lock, and in what surroundings.
 *
 * @param slots the leaves that the members take
 * @param threads of each member
 * @param passages of each thread
 */
record Scenario(
    Workload workload,
    int capacity,
    List<Integer> slots,
    int threads,
    int passages,
    Set<Trait> traits) {
  private static final long STEP_NANOS = 1_000;
  private static final long QUICK_STEP_NANOS = 20;
  private static final long QUICK_THREAD_STEP_NANOS = 2;
  private static final long STEPS_OF_A_STAY = 40;
  private static final long SLOW_WAKE_NANOS = 1_000_000;

  /** What the threads do. */
  enum Workload {
    TREE,
    LOCK,
    CONDITION,
    CHURN,
    KEYS,
    DATA,
    HISTORY
  }

  /** Each of these is off unless a scenario has it. */
  enum Trait {
    /** Sleeps time out, and patrols look for deaths and stalls. */
    TIMERS,

    /** The clock stands still while anybody can run, so that equal states are seen to be equal. */
    STILL_CLOCK,

    /** Passages are so quick that the lock takes the threads for greedy, and patience is short. */
    QUICK_CLOCK,

    /** Members open before the schedule takes over, and close after it. */
    OPEN_ALREADY,
    ABORTS,

    /** Every way to acquire is used, the timed ones only with timers, and any patience. */
    EVERY_CALL,
    NO_PATIENCE,

    /** Waiters spin as long as they really do. Otherwise they spin once at most. */
    FULL_SPINS,
    BUSY_SPIN,
    NO_TOKENS,

    /** A member that takes no part has all tokens but two. */
    FEW_TOKENS,

    /** Even a member with one thread has its janitor. */
    JANITOR,

    /** Some holds last for several stall periods. */
    LONG_HOLDS,

    /** The others go on until the first thread is done. */
    GREED,

    /** The first thread's process is killed in its first hold. */
    HOLDER_DIES,

    /** A killed process keeps its claim until the others are done. */
    CLAIMS_LINGER,

    /** A new process takes the place of a killed one. */
    RESTARTS,

    /** Somebody renews the tree for no reason. */
    RENEWALS,

    /** Every counter starts just below its wrap. */
    WRAP,

    /** The condition is the JVM's own, and not a named one. */
    UNNAMED,

    /** The lock's calls and allocations are throw points, and holds are reentrant. */
    ERRORS,

    /** A thread whose call threw leaves the lock alone for two rounds of the janitor. */
    IDLES_AFTER_ERROR,

    /** A thread whose call threw ends at once, unless the call was open or close. */
    ENDS_AFTER_ERROR,

    /** The first thread ends in its first hold, and its process lives on. */
    HOLDER_ENDS,

    /** Overtaking is counted and bounded. It goes with no patience. */
    TURNS,

    /** About half of the passages are reads. Some are reentrant, and some follow a downgrade. */
    READERS,

    /** With readers: the first thread always writes, and the others read. */
    LONE_WRITER,

    /** With readers: the first thread always reads, and the others write. */
    LONE_READER,

    /** With keys: half of the passages take two of them at once. */
    BATCHES,

    /** With keys: all are wanted alike and held for long, so that many are held at once. */
    SPREAD,
    /** The first thread, or with readers each, tries keys of its own, and must never be refused. */
    NEW_KEYS,

    /** With keys: each passage reenters, through the lock that it has just used. */
    REENTERS,

    /** With data: the first thread makes more puts than the log holds. */
    FULL_LOG,

    /** A thread runs again only some time after its sleep has ended. */
    SLOW_WAKE,

    /** Release stores reach memory late, and sleeps of up to 1 ms time out even without timers. */
    STORE_BUFFER
  }

  /** One thread for each of the lowest slots, one passage each. */
  static Scenario of(Workload workload, int members, int capacity) {
    return new Scenario(
        workload, capacity, IntStream.range(0, members).boxed().toList(), 1, 1, Set.of());
  }

  Scenario at(Integer... leaves) {
    return new Scenario(workload, capacity, List.of(leaves), threads, passages, traits);
  }

  Scenario capacity(int count) {
    return new Scenario(workload, count, slots, threads, passages, traits);
  }

  Scenario threads(int count) {
    return new Scenario(workload, capacity, slots, count, passages, traits);
  }

  Scenario passages(int count) {
    return new Scenario(workload, capacity, slots, threads, count, traits);
  }

  Scenario with(Trait... more) {
    Set<Trait> all = EnumSet.copyOf(Arrays.asList(more));
    all.addAll(traits);
    return new Scenario(workload, capacity, slots, threads, passages, all);
  }

  boolean has(Trait trait) {
    return traits.contains(trait);
  }

  int members() {
    return slots.size();
  }

  Layout layout() {
    Layout lock = Layout.of(capacity);
    return switch (workload) {
      case KEYS -> lock.with(Kind.KEYS, capacity);
      case DATA -> lock.with(Kind.DATA, DataHistory.SIZE);
      default -> lock;
    };
  }

  Settings settings(long seed) {
    int spins = seed % 3 == 2 ? 1 : 0;
    long moving = has(Trait.QUICK_CLOCK) || has(Trait.STORE_BUFFER) ? QUICK_STEP_NANOS : STEP_NANOS;
    // Threads also take steps on their heap, and must look as quick all the same.
    moving = has(Trait.QUICK_CLOCK) && threads > 1 ? QUICK_THREAD_STEP_NANOS : moving;
    long step = has(Trait.STILL_CLOCK) ? 0 : moving;
    return new Settings(
        step,
        has(Trait.TIMERS),
        !has(Trait.NO_TOKENS),
        real -> {
          Tuning tuning =
              has(Trait.FULL_SPINS)
                  ? real
                  : Settings.withStay(Settings.withSpins(real, spins), STEPS_OF_A_STAY * step);
          return has(Trait.TIMERS) ? tuning : Settings.withoutPatrols(tuning);
        },
        has(Trait.STORE_BUFFER),
        has(Trait.SLOW_WAKE) ? SLOW_WAKE_NANOS : 0);
  }

  String describe() {
    boolean lowest = slots.get(members() - 1) == members() - 1;
    return String.format(
            Locale.ROOT,
            "%s, %d of %d members%s x %d threads x %d passages%s",
            workload,
            members(),
            capacity,
            lowest ? "" : " at " + slots,
            threads,
            passages,
            traits.stream().map(trait -> ", " + trait).collect(Collectors.joining()))
        .toLowerCase(Locale.ROOT)
        .replace('_', ' ');
  }
}

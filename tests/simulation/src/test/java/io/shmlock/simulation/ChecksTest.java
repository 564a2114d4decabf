package io.shmlock.simulation;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ChecksTest {
  /** A sandbox takes seconds to warm up, so there are only as many as tests that run at once. */
  private static final Queue<Simulator> IDLE = new ConcurrentLinkedQueue<>();

  /** What a check must have met, so that it has not passed for want of trouble. */
  private static final Map<String, List<Figure>> MUST_MEET =
      Map.ofEntries(
          entry("tree-search-3", List.of(Figure.ABORTS, Figure.SLEEPS)),
          entry("tree-renewals", List.of(Figure.EPOCHS, Figure.ABORTS)),
          entry("lock-5", List.of(Figure.ABORTS, Figure.SLEEPS)),
          entry("starvation", List.of(Figure.MOST_OVERTAKES)),
          entry("solo-lock", List.of(Figure.MOST_ABORT_STEPS, Figure.MOST_RELEASE_STEPS)),
          entry("kill-search", List.of(Figure.EVICTIONS, Figure.EPOCHS)),
          entry("freeze-queued", List.of(Figure.FREEZES, Figure.EPOCHS)),
          entry("token-alone", List.of(Figure.EVICTIONS, Figure.SLEEPS)),
          entry("token-churn", List.of(Figure.EVICTIONS)),
          entry("condition", List.of(Figure.SLEEPS)),
          entry("history-timed", List.of(Figure.RACED_SIGNALS, Figure.ABORTS)),
          entry("turns-slow", List.of(Figure.TURNS, Figure.MOST_OVERTAKES_BY_ONE)),
          entry("data-search", List.of(Figure.COMMITS, Figure.OVERTAKEN_READS)),
          entry("data-kill", List.of(Figure.ROLLBACKS, Figure.READS_PAST_A_HALTED_WRITER)),
          entry("data-freeze", List.of(Figure.LOCKED_READS, Figure.READS_PAST_A_HALTED_WRITER)),
          entry("buffer-search", List.of(Figure.BUFFERED_STORES, Figure.SLEEPS)),
          entry("readers-search", List.of(Figure.SHARED_READS, Figure.SLEEPS)),
          entry("readers-turns", List.of(Figure.SHARED_READS, Figure.MOST_OVERTAKES_BY_ONE)),
          entry("readers-kill", List.of(Figure.EVICTIONS_BESIDE_READERS, Figure.REFUSED_UPGRADES)),
          entry("keys-search", List.of(Figure.CANCELLED_MAKERS, Figure.RECLAIMED_ENTRIES)),
          entry("keys-full", List.of(Figure.FULL_TABLES, Figure.SHARED_READS)),
          entry("keys-kill", List.of(Figure.EVICTIONS, Figure.RECLAIMED_ENTRIES)),
          entry("error-once-queued", List.of(Figure.FAILED_CALLS, Figure.SLEEPS)),
          entry("error-ends-threads", List.of(Figure.EVICTIONS)));

  /** Where its faults must have struck. */
  private static final Map<String, List<String>> MUST_STRIKE =
      Map.ofEntries(
          entry(
              "kill",
              List.of("Roster.join", "Identities.withToken", "SharedLock.unlock", "Roster.leave")),
          entry("kill-queued", List.of("Head.takeGate", "Tree.release", "ArrayLock.abortAsPawn")),
          entry("kill-recoverer", List.of("Tree.renew", "Recovery.reclaimIfDead")),
          entry("kill-joiner", List.of("Roster.clearOut")),
          entry("kill-evictor", List.of("Gate.evict")),
          entry("freeze-queued", List.of("Head.takeGate", "ArrayLock.doPromote")),
          entry(
              "readers-kill",
              List.of("SharedMode.prepare", "Gate.tryShare", "Readers.awaitEmpty", "Reader.leave")),
          entry("readers-kill-counting", List.of("Reader.settle", "Reader.tryFollow")),
          entry(
              "error-once-readers",
              List.of("ReadLock.lock", "ReadLock.tryLock", "ReadLock.unlock")),
          entry(
              "data-kill",
              List.of(
                  "SharedMemory.begin",
                  "Transaction.putLong",
                  "Transaction.putBytes",
                  "Store.publish",
                  "Store.mend",
                  "Transaction.close")),
          entry("data-kill-recoverer", List.of("Store.recover")),
          entry(
              "error-once-data-alone",
              List.of(
                  "SharedMemory.open",
                  "SharedMemory.begin",
                  "SharedMemory.read",
                  "Transaction.putLong",
                  "Transaction.commit",
                  "Transaction.close")),
          entry("error-once-data-recovery", List.of("Store.recover")),
          entry("error-once-data-restless", List.of("Rereading.attemptUnderLock")),
          entry(
              "keys-kill",
              List.of(
                  "Entries.tryClaim",
                  "Index.remove",
                  "Entries.describe",
                  "Index.add",
                  "Entries.tryPublish",
                  "Entries.tryTake",
                  "Entries.tryStamp")),
          entry("keys-kill-twice", List.of("Entries.evict", "KeyLock.markConsistent")),
          entry("error-once-keys-alone", List.of("Index.remove", "Entries.describe", "Index.add")),
          entry("error-once-keys-batches", List.of("LockTable.lockAll", "KeyLock.unlock")),
          entry("token-kill", List.of("Identities.unbind")),
          entry(
              "condition-kill",
              List.of("WaitSet.await", "WaitSet.consume", "SharedSignals.signal")),
          entry(
              "error-once-alone",
              List.of(
                  "SharedLock.open",
                  "SharedLock.lock",
                  "SharedLock.lockInterruptibly",
                  "SharedLock.lockUnless",
                  "SharedLock.tryLock",
                  "SharedLock.unlock",
                  "SharedLock.close")),
          entry("error-once-dead-holder", List.of("SharedLock.markConsistent")),
          entry("error-once-condition", List.of(".await", ".signal", ".signalAll")));

  static List<String> checks() {
    return borrowing(Simulator::checks);
  }

  @ParameterizedTest
  @MethodSource("checks")
  void everyPropertyHoldsInASample(String check) {
    Report report = runWithoutFailure(check, Effort.SAMPLE);

    assertThat(report.figures())
        .containsKey(check.startsWith("error-") ? Figure.ERRORS : Figure.PASSAGES);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("checks")
  void everyPropertyHolds(String check) {
    Report report = runWithoutFailure(check, Effort.QUICK);

    assertThat(report.figure(Figure.ERRORS)).isEqualTo(report.figure(Figure.THROW_POINTS));
    assertThat(report.figures())
        .containsKeys(Figure.PASSAGES)
        .containsKeys(MUST_MEET.getOrDefault(check, List.of(Figure.RUNS)).toArray(Figure[]::new));
    for (String method : MUST_STRIKE.getOrDefault(check, List.of())) {
      assertThat(report.struck()).as(method).anyMatch(struck -> struck.endsWith(method));
    }
  }

  @Test
  void theExpectationsAboveNameChecksThatExist() {
    assertThat(checks()).containsAll(MUST_MEET.keySet()).containsAll(MUST_STRIKE.keySet());
  }

  @Test
  void aProcessThatStartsJustBeforeTheVerdictOnProgressHasNotStalled() {
    String lateSuccessor = "random-30411,kill-2-361,freeze-7-7,kill-4-89";

    Report report = borrowing(used -> used.replay("data-storm", lateSuccessor, 1));

    assertThat(report.failure()).isEmpty();
  }

  @Tag("slow")
  @Test
  void aCaseTakesTheSameStepsInEverySandboxAndAnotherSeedDoesNot() {
    List<String> trace =
        borrowing(used -> used.replay("storm", "pct-2,kill-1-200", 100_000)).trace();

    assertThat(trace).anyMatch(line -> line.contains("is killed"));
    assertThat(Simulator.start().replay("storm", "pct-2,kill-1-200", 100_000).trace())
        .isEqualTo(trace);
    assertThat(borrowing(used -> used.replay("storm", "pct-4,kill-1-200", 100_000)).trace())
        .isNotEqualTo(trace);
  }

  @Test
  void anErrorStrikesTheSamePlaceWhetherOrNotClassesHaveBeenInitialised() {
    Simulator fresh = Simulator.start();

    List<String> first = fresh.replay("error-once-alone", "pct-2,throw-0-300", 100_000).trace();

    assertThat(first).anyMatch(line -> line.contains("meets an Error"));
    assertThat(fresh.replay("error-once-alone", "pct-2,throw-0-300", 100_000).trace())
        .isEqualTo(first);
  }

  private static <T> T borrowing(Function<Simulator, T> use) {
    Simulator simulator = Objects.requireNonNullElseGet(IDLE.poll(), Simulator::start);
    T result = use.apply(simulator);
    IDLE.add(simulator);
    return result;
  }

  private static Report runWithoutFailure(String check, Effort effort) {
    Report report = borrowing(simulator -> simulator.run(check, effort));
    if (report.failure().isPresent()) {
      fail("\n" + SimulateCommand.explain(check, report, ""));
    }
    return report;
  }
}

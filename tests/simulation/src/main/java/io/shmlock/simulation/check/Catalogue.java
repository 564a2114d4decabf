package io.shmlock.simulation.check;

import static io.shmlock.simulation.check.Case.Action.DELAY;
import static io.shmlock.simulation.check.Case.Action.EXHAUST;
import static io.shmlock.simulation.check.Case.Action.FREEZE;
import static io.shmlock.simulation.check.Case.Action.KILL;
import static io.shmlock.simulation.check.Case.Action.SOLO;
import static io.shmlock.simulation.check.Case.Action.THROW;
import static io.shmlock.simulation.check.Sampling.atEveryStep;
import static io.shmlock.simulation.check.Sampling.atEveryThrowPoint;
import static io.shmlock.simulation.check.Sampling.bullying;
import static io.shmlock.simulation.check.Sampling.fairSchedules;
import static io.shmlock.simulation.check.Sampling.killingRecoverers;
import static io.shmlock.simulation.check.Sampling.schedules;
import static io.shmlock.simulation.check.Sampling.storms;
import static io.shmlock.simulation.check.Scenario.Trait.ABORTS;
import static io.shmlock.simulation.check.Scenario.Trait.BUSY_SPIN;
import static io.shmlock.simulation.check.Scenario.Trait.CLAIMS_LINGER;
import static io.shmlock.simulation.check.Scenario.Trait.ENDS_AFTER_ERROR;
import static io.shmlock.simulation.check.Scenario.Trait.ERRORS;
import static io.shmlock.simulation.check.Scenario.Trait.EVERY_CALL;
import static io.shmlock.simulation.check.Scenario.Trait.FEW_TOKENS;
import static io.shmlock.simulation.check.Scenario.Trait.FULL_SPINS;
import static io.shmlock.simulation.check.Scenario.Trait.GREED;
import static io.shmlock.simulation.check.Scenario.Trait.HOLDER_DIES;
import static io.shmlock.simulation.check.Scenario.Trait.HOLDER_ENDS;
import static io.shmlock.simulation.check.Scenario.Trait.IDLES_AFTER_ERROR;
import static io.shmlock.simulation.check.Scenario.Trait.JANITOR;
import static io.shmlock.simulation.check.Scenario.Trait.LONG_HOLDS;
import static io.shmlock.simulation.check.Scenario.Trait.NO_PATIENCE;
import static io.shmlock.simulation.check.Scenario.Trait.NO_TOKENS;
import static io.shmlock.simulation.check.Scenario.Trait.OPEN_ALREADY;
import static io.shmlock.simulation.check.Scenario.Trait.QUICK_CLOCK;
import static io.shmlock.simulation.check.Scenario.Trait.RENEWALS;
import static io.shmlock.simulation.check.Scenario.Trait.RESTARTS;
import static io.shmlock.simulation.check.Scenario.Trait.SLOW_WAKE;
import static io.shmlock.simulation.check.Scenario.Trait.STILL_CLOCK;
import static io.shmlock.simulation.check.Scenario.Trait.STORE_BUFFER;
import static io.shmlock.simulation.check.Scenario.Trait.TIMERS;
import static io.shmlock.simulation.check.Scenario.Trait.TURNS;
import static io.shmlock.simulation.check.Scenario.Trait.UNNAMED;
import static io.shmlock.simulation.check.Scenario.Trait.WRAP;
import static io.shmlock.simulation.check.Scenario.Workload.CHURN;
import static io.shmlock.simulation.check.Scenario.Workload.CONDITION;
import static io.shmlock.simulation.check.Scenario.Workload.HISTORY;
import static io.shmlock.simulation.check.Scenario.Workload.LOCK;
import static io.shmlock.simulation.check.Scenario.Workload.TREE;

import java.util.LinkedHashMap;
import java.util.Map;

/** Every check, with the size of its quick run. */
final class Catalogue {
  record Check(Scenario scenario, Exploration exploration) {}

  private final Map<String, Check> checks = new LinkedHashMap<>();

  private Catalogue() {}

  static Map<String, Check> all() {
    Catalogue catalogue = new Catalogue();
    catalogue.addTree();
    catalogue.addLock();
    catalogue.addBounds();
    catalogue.addFaults();
    catalogue.addTokens();
    catalogue.addConditions();
    catalogue.addHistories();
    catalogue.addErrors();
    catalogue.addTurns();
    catalogue.addStoreBuffers();
    ReaderChecks.addTo(catalogue);
    DataChecks.addTo(catalogue);
    KeyChecks.addTo(catalogue);
    return catalogue.checks;
  }

  private void addTree() {
    Scenario node = Scenario.of(TREE, 3, 3).with(ABORTS);
    search("tree-search-2", Scenario.of(TREE, 2, 2).passages(2).with(ABORTS), 1, 2, 0);
    search("tree-search-3", node, 1, 1, 0);
    search("tree-search-levels", Scenario.of(TREE, 3, 9).at(0, 1, 3).with(ABORTS), 1, 1, 0);
    search("tree-search-4", Scenario.of(TREE, 4, 9).with(ABORTS), 1, 0, 0);
    search("tree-search-renewal", Scenario.of(TREE, 2, 2).passages(2).with(RENEWALS), 1, 0, 0);
    add("tree-3", node.passages(6), schedules(4_000));
    add("tree-4", Scenario.of(TREE, 4, 64).passages(5).with(ABORTS), schedules(3_000));
    add("tree-delay", Scenario.of(TREE, 4, 64).passages(4).with(ABORTS), atEveryStep(DELAY, 10));
    add("tree-9", Scenario.of(TREE, 9, 9).passages(3).with(ABORTS), schedules(2_000));
    add("tree-64", Scenario.of(TREE, 64, 64).passages(2).with(ABORTS), schedules(100));
    Scenario five = Scenario.of(TREE, 5, 9).passages(4);
    add("tree-no-aborts", five, schedules(1_000));
    add("tree-spinning", five.with(ABORTS, BUSY_SPIN), schedules(500));
    add("tree-renewals", five.with(ABORTS, RENEWALS, WRAP), schedules(3_000));
  }

  private void addLock() {
    Scenario two = Scenario.of(LOCK, 2, 2).passages(2).with(ABORTS, OPEN_ALREADY);
    Scenario three = Scenario.of(LOCK, 3, 9).at(0, 1, 3).with(ABORTS, OPEN_ALREADY);
    search("lock-search-2", two, 1, 1, 0);
    search("lock-search-strict", two.with(NO_PATIENCE, NO_TOKENS), 1, 1, 0);
    search("lock-search-3", three, 1, 0, 0);
    search("lock-search-aborts", three, 0, 1, 0);
    search("lock-search-4", Scenario.of(LOCK, 4, 9).with(OPEN_ALREADY), 0, 0, 0);
    search("lock-search-threads", two.passages(1).threads(2), 0, 0, 0);
    search("lock-search-open", Scenario.of(LOCK, 2, 3), 2, 0, 0);
    Scenario five = Scenario.of(LOCK, 5, 9).passages(4).with(ABORTS, EVERY_CALL);
    add("lock-5", five, schedules(2_000));
    add("lock-delay", five.passages(2).with(OPEN_ALREADY), atEveryStep(DELAY, 4));
    add("lock-no-aborts", Scenario.of(LOCK, 4, 9).passages(4), schedules(2_000));
    add("lock-strict", five.with(NO_PATIENCE, NO_TOKENS, WRAP), schedules(1_000));
    add(
        "lock-threads",
        Scenario.of(LOCK, 3, 9).threads(3).passages(3).with(ABORTS, EVERY_CALL),
        schedules(500));
    add("lock-spinning", five.with(BUSY_SPIN, TIMERS), schedules(300));
    add(
        "lock-64",
        Scenario.of(LOCK, 64, 64).passages(3).with(ABORTS, EVERY_CALL, OPEN_ALREADY),
        schedules(40));
    Scenario greedy = Scenario.of(LOCK, 3, 9).passages(300).with(QUICK_CLOCK, TIMERS, OPEN_ALREADY);
    add("lock-greedy", greedy.with(ABORTS), schedules(100));
    add("lock-greedy-storm", greedy, storms(20));
    add(
        "lock-greedy-threads",
        greedy.threads(2).passages(30).with(ABORTS, EVERY_CALL),
        schedules(60));
    add("lock-long-holds", five.passages(3).with(TIMERS, LONG_HOLDS, JANITOR), schedules(200));
    add(
        "lock-long-queue",
        Scenario.of(LOCK, 20, 64).with(TIMERS, LONG_HOLDS, NO_PATIENCE, OPEN_ALREADY),
        schedules(800));
  }

  private void addBounds() {
    Scenario greedy = Scenario.of(LOCK, 4, 9).passages(3).with(GREED, TIMERS, OPEN_ALREADY);
    add("starvation", greedy.with(FULL_SPINS), bullying(100));
    add("starvation-strict", greedy.with(NO_PATIENCE), bullying(100));
    Scenario lock = Scenario.of(LOCK, 5, 9).passages(2).with(ABORTS, OPEN_ALREADY, NO_PATIENCE);
    add("solo-lock", lock, atEveryStep(SOLO, 8));
    add("solo-tree", Scenario.of(TREE, 5, 9).passages(2).with(ABORTS), atEveryStep(SOLO, 8));
    add(
        "solo-tall",
        Scenario.of(LOCK, 7, 64).at(0, 1, 2, 4, 8, 16, 32).with(ABORTS, OPEN_ALREADY),
        atEveryStep(SOLO, 4));
  }

  private void addFaults() {
    Scenario four = Scenario.of(LOCK, 4, 9).passages(2).with(TIMERS, ABORTS, RESTARTS);
    Scenario queued = four.with(OPEN_ALREADY, NO_PATIENCE);
    Scenario dying =
        Scenario.of(LOCK, 3, 9).passages(2).with(TIMERS, HOLDER_DIES, RESTARTS, OPEN_ALREADY);
    search("kill-search", Scenario.of(LOCK, 2, 2).with(TIMERS, OPEN_ALREADY), 2, 0, 1);
    search("kill-search-3", Scenario.of(LOCK, 3, 3).with(TIMERS, OPEN_ALREADY), 0, 0, 1);
    add("kill", four, atEveryStep(KILL, 3));
    add("kill-queued", queued, atEveryStep(KILL, 8));
    add(
        "kill-no-tokens",
        four.with(NO_TOKENS, OPEN_ALREADY, EVERY_CALL, WRAP),
        atEveryStep(KILL, 6));
    add(
        "kill-threads",
        Scenario.of(LOCK, 2, 9).threads(3).with(TIMERS, OPEN_ALREADY, RESTARTS),
        atEveryStep(KILL, 4));
    Scenario bereft = Scenario.of(LOCK, 4, 9).passages(2).with(TIMERS, OPEN_ALREADY, NO_PATIENCE);
    add("kill-recoverer", bereft, killingRecoverers(30));
    add("kill-joiner", queued, killingRecoverers(15));
    add("kill-evictor", dying, killingRecoverers(20));
    add("freeze", four.with(WRAP), atEveryStep(FREEZE, 1));
    add("freeze-queued", queued, atEveryStep(FREEZE, 2));
    add("freeze-evictor", dying.at(0, 1).with(NO_TOKENS), atEveryStep(FREEZE, 30));
    add("storm", four.with(EVERY_CALL, JANITOR).passages(3), storms(100));
  }

  private void addTokens() {
    Scenario dying = Scenario.of(LOCK, 3, 3).with(HOLDER_DIES, CLAIMS_LINGER, OPEN_ALREADY);
    Scenario churn =
        Scenario.of(CHURN, 2, 9).threads(2).passages(3).with(TIMERS, ABORTS, EVERY_CALL);
    search("token-search", dying, 1, 0, 0);
    add("token-alone", dying.passages(3), schedules(1_000));
    add("token-churn", churn, schedules(1_000));
    add("token-delay", churn.passages(2), atEveryStep(DELAY, 1));
    add("token-scarce", churn.at(0, 1, 2).with(FEW_TOKENS), storms(50));
    add("token-kill", churn.passages(1).with(RESTARTS), atEveryStep(KILL, 1));
    add("token-freeze", churn.passages(1), atEveryStep(FREEZE, 1));
  }

  private void addConditions() {
    Scenario three = Scenario.of(CONDITION, 3, 9).with(OPEN_ALREADY);
    Scenario timed = Scenario.of(CONDITION, 4, 9).passages(2).with(TIMERS, OPEN_ALREADY, RESTARTS);
    search("condition-search", three.with(ABORTS), 0, 1, 0);
    add("condition", three.threads(2).passages(3).with(ABORTS), schedules(1_000));
    add(
        "condition-timed",
        three.threads(2).passages(2).with(ABORTS, TIMERS, EVERY_CALL, WRAP),
        schedules(500));
    add(
        "condition-unnamed",
        Scenario.of(CONDITION, 1, 2).threads(4).passages(2).with(ABORTS, UNNAMED),
        schedules(1_000));
    add("condition-kill", three.with(TIMERS), atEveryStep(KILL, 8));
    add(
        "condition-kill-threads",
        three.threads(2).passages(2).with(TIMERS, ABORTS),
        atEveryStep(KILL, 2));
    add("condition-kill-twice", timed, killingRecoverers(20));
  }

  private void addHistories() {
    Scenario named = Scenario.of(HISTORY, 2, 3).threads(2).passages(3).with(OPEN_ALREADY, ABORTS);
    Scenario unnamed = named.at(0).threads(4).with(UNNAMED);
    search("history-search", Scenario.of(HISTORY, 3, 9).with(OPEN_ALREADY, ABORTS), 0, 1, 0);
    search("history-search-unnamed", unnamed.threads(3).passages(1), 0, 1, 0);
    add("history", named, schedules(1_000));
    add("history-timed", named.threads(3).with(TIMERS), schedules(500));
    add(
        "history-processes",
        Scenario.of(HISTORY, 4, 9).passages(3).with(OPEN_ALREADY, TIMERS, NO_TOKENS),
        schedules(500));
    add("history-unnamed", unnamed.with(TIMERS), schedules(1_000));
  }

  private void addErrors() {
    Scenario alone = Scenario.of(LOCK, 1, 2).with(ERRORS, TIMERS, JANITOR, EVERY_CALL);
    Scenario queued = alone.passages(2).with(OPEN_ALREADY, ABORTS);
    Scenario calm = Scenario.of(HISTORY, 2, 3).with(ERRORS, TIMERS, JANITOR, OPEN_ALREADY);
    Scenario named = calm.passages(2).with(ABORTS);
    errors("alone", alone.passages(12), 2);
    errors("alone-no-tokens", alone.passages(12).with(NO_TOKENS), 2);
    // In few schedules does a second attempt to open find another slot than the first.
    errors("open", alone.at(0, 1), 12);
    errors("queued", queued.capacity(9).at(0, 1, 3), 1);
    errors("no-tokens", queued.at(0, 1).threads(2).with(NO_TOKENS, NO_PATIENCE), 2);
    errors("threads", queued.threads(3), 2);
    errors("dead-holder", queued.at(0, 1).threads(2).with(HOLDER_ENDS), 1);
    errors("condition-alone", named.at(0).passages(6), 2);
    errors("condition", named, 2);
    errors("unnamed", named.at(0).threads(2).with(UNNAMED), 1);
    // With no interrupts, a signal that a failed wait keeps leaves the next waiter asleep.
    errors("condition-calm", calm.threads(2).with(NO_TOKENS), 1);
    errors("unnamed-calm", calm.at(0).threads(4).with(UNNAMED), 1);
  }

  private void addTurns() {
    Scenario strict =
        Scenario.of(LOCK, 4, 9).passages(6).with(TURNS, NO_PATIENCE, GREED, TIMERS, OPEN_ALREADY);
    Scenario node = strict.capacity(3).at(0, 1, 2);
    Scenario tall = strict.capacity(64).at(0, 1, 2, 4, 8, 16, 32);
    add("turns", strict, fairSchedules(100));
    add("turns-tall", tall, fairSchedules(30));
    add("turns-threads", node.threads(3).passages(3), fairSchedules(30));
    add("turns-slow", strict.with(SLOW_WAKE), fairSchedules(100));
    add("turns-slow-tall", tall.with(SLOW_WAKE), fairSchedules(30));
    add("turns-slow-threads", node.threads(3).passages(3).with(SLOW_WAKE), fairSchedules(30));
  }

  private void addStoreBuffers() {
    Scenario two = Scenario.of(LOCK, 2, 2).with(STORE_BUFFER, OPEN_ALREADY);
    Scenario three = two.capacity(9).at(0, 1, 3).passages(3);
    // A patient head's first sleep is short anyway, and would hide a lost wake-up.
    search("buffer-search", two.passages(2).with(NO_PATIENCE), 1, 0, 0);
    search("buffer-search-aborts", two.with(NO_PATIENCE, ABORTS), 1, 1, 0);
    search("buffer-search-patient", two.passages(2), 1, 0, 0);
    add("buffer", three.with(ABORTS, EVERY_CALL), schedules(1_000));
    add("buffer-strict", three.with(NO_PATIENCE), schedules(1_000));
    add("buffer-threads", two.threads(2).passages(2).with(ABORTS, EVERY_CALL), schedules(500));
    add("buffer-no-tokens", three.with(NO_TOKENS, EVERY_CALL), schedules(300));
    add("buffer-delay", two.passages(3).with(NO_PATIENCE), atEveryStep(DELAY, 8));
    add("buffer-kill", three.passages(2).with(TIMERS, RESTARTS), atEveryStep(KILL, 3));
    add(
        "buffer-churn",
        Scenario.of(CHURN, 2, 9).threads(2).passages(2).with(STORE_BUFFER, TIMERS, EVERY_CALL),
        schedules(200));
    add(
        "buffer-condition",
        Scenario.of(HISTORY, 3, 9).passages(2).with(STORE_BUFFER, OPEN_ALREADY),
        schedules(300));
  }

  /** Adds a check for each way to fail, and to go on afterwards. */
  void errors(String name, Scenario scenario, int seeds) {
    Sampling persistent = atEveryThrowPoint(EXHAUST, 1);
    add("error-once-" + name, scenario, atEveryThrowPoint(THROW, seeds));
    add("error-asks-" + name, scenario, persistent);
    add("error-idles-" + name, scenario.with(IDLES_AFTER_ERROR), persistent);
    add("error-ends-" + name, scenario.with(ENDS_AFTER_ERROR), persistent);
  }

  void search(String name, Scenario scenario, int preemptions, int aborts, int kills) {
    add(name, scenario.with(STILL_CLOCK), new Search(preemptions, aborts, kills));
  }

  void add(String name, Scenario scenario, Exploration exploration) {
    checks.put(name, new Check(scenario, exploration));
  }
}

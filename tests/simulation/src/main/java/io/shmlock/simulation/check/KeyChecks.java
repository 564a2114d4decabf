package io.shmlock.simulation.check;

import static io.shmlock.simulation.check.Case.Action.DELAY;
import static io.shmlock.simulation.check.Case.Action.FREEZE;
import static io.shmlock.simulation.check.Case.Action.KILL;
import static io.shmlock.simulation.check.Sampling.atEveryStep;
import static io.shmlock.simulation.check.Sampling.fairSchedules;
import static io.shmlock.simulation.check.Sampling.schedules;
import static io.shmlock.simulation.check.Sampling.storms;
import static io.shmlock.simulation.check.Scenario.Trait.ABORTS;
import static io.shmlock.simulation.check.Scenario.Trait.BATCHES;
import static io.shmlock.simulation.check.Scenario.Trait.ERRORS;
import static io.shmlock.simulation.check.Scenario.Trait.EVERY_CALL;
import static io.shmlock.simulation.check.Scenario.Trait.GREED;
import static io.shmlock.simulation.check.Scenario.Trait.HOLDER_DIES;
import static io.shmlock.simulation.check.Scenario.Trait.HOLDER_ENDS;
import static io.shmlock.simulation.check.Scenario.Trait.JANITOR;
import static io.shmlock.simulation.check.Scenario.Trait.LONE_READER;
import static io.shmlock.simulation.check.Scenario.Trait.LONE_WRITER;
import static io.shmlock.simulation.check.Scenario.Trait.NEW_KEYS;
import static io.shmlock.simulation.check.Scenario.Trait.NO_PATIENCE;
import static io.shmlock.simulation.check.Scenario.Trait.NO_TOKENS;
import static io.shmlock.simulation.check.Scenario.Trait.OPEN_ALREADY;
import static io.shmlock.simulation.check.Scenario.Trait.READERS;
import static io.shmlock.simulation.check.Scenario.Trait.REENTERS;
import static io.shmlock.simulation.check.Scenario.Trait.RESTARTS;
import static io.shmlock.simulation.check.Scenario.Trait.SLOW_WAKE;
import static io.shmlock.simulation.check.Scenario.Trait.SPREAD;
import static io.shmlock.simulation.check.Scenario.Trait.STORE_BUFFER;
import static io.shmlock.simulation.check.Scenario.Trait.TIMERS;
import static io.shmlock.simulation.check.Scenario.Workload.KEYS;

/** The checks of tables. Each table has as many entries as member slots. */
final class KeyChecks {
  private KeyChecks() {}

  static void addTo(Catalogue catalogue) {
    addSchedules(catalogue);
    addFaults(catalogue);
    Scenario alone = Scenario.of(KEYS, 1, 2).with(READERS, ERRORS, TIMERS, JANITOR, EVERY_CALL);
    Scenario two = alone.capacity(3).at(0, 1).passages(2).with(OPEN_ALREADY);
    catalogue.errors("keys-alone", alone.passages(4), 1);
    catalogue.errors(
        "keys-reentry",
        Scenario.of(KEYS, 1, 2).passages(2).with(ERRORS, TIMERS, JANITOR, REENTERS),
        1);
    catalogue.errors("keys-waiting", two.threads(2).passages(1), 1);
    catalogue.errors("keys-marked", two.with(HOLDER_ENDS), 1);
    catalogue.errors("keys-batches", two.with(BATCHES), 1);
  }

  private static void addSchedules(Catalogue catalogue) {
    Scenario two = Scenario.of(KEYS, 2, 2).passages(2).with(OPEN_ALREADY);
    Scenario three = Scenario.of(KEYS, 3, 3).passages(5).with(READERS, ABORTS, EVERY_CALL);
    Scenario greedy =
        Scenario.of(KEYS, 4, 4).passages(3).with(GREED, TIMERS, OPEN_ALREADY, SLOW_WAKE);
    catalogue.search("keys-search", two, 1, 0, 0);
    catalogue.search("keys-search-readers", two.with(READERS), 1, 0, 0);
    catalogue.search(
        "keys-search-buffer", two.passages(1).with(STORE_BUFFER, NO_PATIENCE), 1, 0, 0);
    catalogue.add("keys-delay", three.passages(3).with(OPEN_ALREADY), atEveryStep(DELAY, 1));
    catalogue.add("keys-three", three.with(OPEN_ALREADY), schedules(500));
    catalogue.add("keys-threads", three.capacity(6).threads(2).with(NO_PATIENCE), schedules(150));
    catalogue.add("keys-full", three.threads(2).passages(3).with(TIMERS, SPREAD), schedules(50));
    catalogue.add("keys-batches", three.capacity(5).with(BATCHES), schedules(150));
    catalogue.add("keys-buffer", three.with(STORE_BUFFER, OPEN_ALREADY), schedules(300));
    Scenario fresh = Scenario.of(KEYS, 3, 3).with(NEW_KEYS, OPEN_ALREADY);
    catalogue.add("keys-new-waiters", fresh.with(NO_PATIENCE).passages(6), atEveryStep(DELAY, 2));
    catalogue.add("keys-new-readers", fresh.passages(2).with(READERS), atEveryStep(DELAY, 1));
    catalogue.add("keys-starve", greedy, fairSchedules(10));
    catalogue.add("keys-starve-writer", greedy.with(LONE_WRITER), fairSchedules(10));
    catalogue.add("keys-starve-reader", greedy.with(LONE_READER), fairSchedules(10));
  }

  private static void addFaults(Catalogue catalogue) {
    Scenario three = Scenario.of(KEYS, 3, 4).passages(3).with(READERS, TIMERS, RESTARTS);
    Scenario open = three.with(OPEN_ALREADY);
    Scenario threads = open.at(0, 1).threads(2).passages(2).with(JANITOR);
    catalogue.add("keys-kill", open, atEveryStep(KILL, 2));
    catalogue.add("keys-kill-no-tokens", threads.with(NO_TOKENS, EVERY_CALL), atEveryStep(KILL, 1));
    catalogue.add("keys-kill-twice", open.passages(2).with(HOLDER_DIES), atEveryStep(KILL, 1));
    catalogue.add("keys-kill-batches", open.passages(2).with(BATCHES), atEveryStep(KILL, 1));
    catalogue.add("keys-ended", threads.with(HOLDER_ENDS), schedules(100));
    catalogue.add("keys-ended-no-tokens", threads.with(HOLDER_ENDS, NO_TOKENS), schedules(100));
    catalogue.add("keys-freeze", open.with(NO_PATIENCE), atEveryStep(FREEZE, 1));
    catalogue.add("keys-storm", three.with(EVERY_CALL, JANITOR, BATCHES), storms(30));
  }
}

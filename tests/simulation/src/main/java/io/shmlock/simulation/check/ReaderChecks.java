package io.shmlock.simulation.check;

import static io.shmlock.simulation.check.Case.Action.DELAY;
import static io.shmlock.simulation.check.Case.Action.FREEZE;
import static io.shmlock.simulation.check.Case.Action.KILL;
import static io.shmlock.simulation.check.Case.Action.SOLO;
import static io.shmlock.simulation.check.Sampling.atEveryStep;
import static io.shmlock.simulation.check.Sampling.bullying;
import static io.shmlock.simulation.check.Sampling.fairSchedules;
import static io.shmlock.simulation.check.Sampling.killingAtEveryAdd;
import static io.shmlock.simulation.check.Sampling.schedules;
import static io.shmlock.simulation.check.Sampling.storms;
import static io.shmlock.simulation.check.Scenario.Trait.ABORTS;
import static io.shmlock.simulation.check.Scenario.Trait.ERRORS;
import static io.shmlock.simulation.check.Scenario.Trait.EVERY_CALL;
import static io.shmlock.simulation.check.Scenario.Trait.FULL_SPINS;
import static io.shmlock.simulation.check.Scenario.Trait.GREED;
import static io.shmlock.simulation.check.Scenario.Trait.HOLDER_DIES;
import static io.shmlock.simulation.check.Scenario.Trait.HOLDER_ENDS;
import static io.shmlock.simulation.check.Scenario.Trait.JANITOR;
import static io.shmlock.simulation.check.Scenario.Trait.LONE_READER;
import static io.shmlock.simulation.check.Scenario.Trait.LONE_WRITER;
import static io.shmlock.simulation.check.Scenario.Trait.LONG_HOLDS;
import static io.shmlock.simulation.check.Scenario.Trait.NO_PATIENCE;
import static io.shmlock.simulation.check.Scenario.Trait.NO_TOKENS;
import static io.shmlock.simulation.check.Scenario.Trait.OPEN_ALREADY;
import static io.shmlock.simulation.check.Scenario.Trait.READERS;
import static io.shmlock.simulation.check.Scenario.Trait.RESTARTS;
import static io.shmlock.simulation.check.Scenario.Trait.STORE_BUFFER;
import static io.shmlock.simulation.check.Scenario.Trait.TIMERS;
import static io.shmlock.simulation.check.Scenario.Trait.TURNS;
import static io.shmlock.simulation.check.Scenario.Workload.LOCK;

/** The checks of the read side. */
final class ReaderChecks {
  private ReaderChecks() {}

  static void addTo(Catalogue catalogue) {
    addSchedules(catalogue);
    addFaults(catalogue);
    Scenario alone = Scenario.of(LOCK, 1, 2).with(READERS, ERRORS, TIMERS, JANITOR, EVERY_CALL);
    Scenario queued = alone.passages(3).with(OPEN_ALREADY, ABORTS);
    catalogue.errors("readers-alone", alone.passages(12), 2);
    catalogue.errors("readers", queued.passages(2).at(0, 1).threads(2), 2);
    catalogue.errors(
        "readers-dead-writer",
        queued.passages(2).at(0, 1).threads(2).with(HOLDER_ENDS, LONE_WRITER),
        2);
  }

  private static void addSchedules(Catalogue catalogue) {
    Scenario two = Scenario.of(LOCK, 2, 2).passages(2).with(READERS, OPEN_ALREADY);
    Scenario five = Scenario.of(LOCK, 5, 9).passages(4).with(READERS, ABORTS, EVERY_CALL);
    Scenario threads = five.at(0, 1, 3).threads(3).passages(3);
    Scenario greedy =
        Scenario.of(LOCK, 4, 9).passages(3).with(READERS, GREED, TIMERS, OPEN_ALREADY, FULL_SPINS);
    catalogue.search("readers-search", two, 1, 0, 0);
    catalogue.search("readers-search-aborts", two.passages(1).with(ABORTS), 2, 1, 0);
    catalogue.search("readers-search-strict", two.with(NO_PATIENCE, NO_TOKENS), 1, 0, 0);
    catalogue.search("readers-search-3", two.capacity(3).at(0, 1, 2).passages(1), 1, 0, 0);
    catalogue.add("readers", five, schedules(1_000));
    catalogue.add("readers-threads", threads, schedules(300));
    catalogue.add("readers-timed", threads.with(TIMERS, LONG_HOLDS), schedules(100));
    catalogue.add("readers-delay", five.passages(2).with(OPEN_ALREADY), atEveryStep(DELAY, 2));
    Scenario batches = two.threads(3).passages(4).with(LONE_WRITER);
    // Only about one run in 1,000 needs a follower to look at its sponsor a second time.
    catalogue.add("readers-batch", batches, schedules(8_000));
    catalogue.add("readers-batch-strict", batches.with(NO_PATIENCE), schedules(300));
    catalogue.add(
        "readers-buffer", five.at(0, 1, 3).with(STORE_BUFFER, OPEN_ALREADY), schedules(500));
    catalogue.add(
        "readers-solo", two.capacity(9).at(0, 1, 2, 3).with(ABORTS), atEveryStep(SOLO, 4));
    catalogue.add("readers-starve-writer", greedy.with(LONE_WRITER), bullying(40));
    catalogue.add("readers-starve-reader", greedy.with(LONE_READER), bullying(40));
    Scenario strict = Scenario.of(LOCK, 3, 9).passages(3).with(READERS, TURNS, NO_PATIENCE, GREED);
    catalogue.add("readers-turns", strict.threads(2).with(TIMERS, OPEN_ALREADY), fairSchedules(30));
  }

  private static void addFaults(Catalogue catalogue) {
    Scenario two = Scenario.of(LOCK, 2, 2).with(READERS, TIMERS, OPEN_ALREADY);
    Scenario four = Scenario.of(LOCK, 4, 9).passages(3).with(READERS, TIMERS, ABORTS, RESTARTS);
    Scenario open = four.with(OPEN_ALREADY);
    Scenario threads = open.at(0, 1).threads(3).passages(2).with(JANITOR);
    catalogue.search("readers-kill-search", two, 1, 0, 1);
    catalogue.add("readers-kill", open, atEveryStep(KILL, 6));
    catalogue.add("readers-kill-no-tokens", open.with(NO_TOKENS, EVERY_CALL), atEveryStep(KILL, 3));
    catalogue.add("readers-kill-threads", threads, atEveryStep(KILL, 2));
    catalogue.add("readers-kill-counting", threads, killingAtEveryAdd(100));
    catalogue.add("readers-kill-twice", open.passages(2).with(HOLDER_DIES), atEveryStep(KILL, 4));
    catalogue.add("readers-ended", threads.with(HOLDER_ENDS, LONE_READER), schedules(200));
    catalogue.add("readers-freeze", open.passages(2), atEveryStep(FREEZE, 1));
    catalogue.add(
        "readers-freeze-prober",
        open.at(0, 1).passages(3).with(HOLDER_DIES, EVERY_CALL),
        atEveryStep(FREEZE, 40));
    catalogue.add("readers-storm", four.with(EVERY_CALL, JANITOR), storms(50));
  }
}

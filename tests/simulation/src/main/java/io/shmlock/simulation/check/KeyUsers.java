package io.shmlock.simulation.check;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shmlock.KeyLimitException;
import io.shmlock.LockOptions;
import io.shmlock.LockTable;
import io.shmlock.internal.keys.TableAudit;
import io.shmlock.simulation.check.Scenario.Trait;
import io.shmlock.simulation.machine.InjectedError;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.OpenFile;
import io.shmlock.simulation.machine.SimulatedThread.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Members that lock more keys than their table has entries, so that entries keep changing keys. One
 * key is wanted half of the time.
 */
final class KeyUsers implements Play.Cast {
  private static final String HOT = "hot";
  private static final long PAUSE_WHILE_FROZEN_NANOS = MILLISECONDS.toNanos(20);
  private static final long GREEDY_HOLD_NANOS = 300_000;

  /** It outlasts a search of the table for a free entry. */
  private static final long SPREAD_HOLD_NANOS = MILLISECONDS.toNanos(3);

  private final Play play;
  private final Machine machine;
  private final Scenario scenario;
  private final KeyReferee referee;
  private boolean firstIsDone;
  private int newKeys;
  private int readersOnTheirWay;

  KeyUsers(Play play) {
    this.play = play;
    this.machine = play.machine;
    this.scenario = play.scenario;
    this.referee = new KeyReferee(play);
    machine.observe(referee);
  }

  @Override
  public void playMember(int member) {
    LockTable table = open();
    boolean early = scenario.has(Trait.OPEN_ALREADY) && play.isFirstLife();
    int[] working = {scenario.threads()};
    Runnable finish =
        () -> {
          if (early) {
            machine.intermission();
          }
          working[0]--;
          if (working[0] == 0) {
            close(table);
          }
        };
    Runnable serve =
        () -> {
          try {
            serve(table, early);
          } catch (ThreadEnd end) {
            machine.spawn(machine.running().process(), Kind.PLATFORM, finish);
            return;
          }
          finish.run();
        };
    for (int i = 1; i < scenario.threads(); i++) {
      machine.spawn(machine.running().process(), Kind.PLATFORM, serve);
    }
    serve.run();
  }

  /** Whatever has happened, the table is sound, tells of each death, and has lost no entry. */
  @Override
  public void audit() {
    for (String fault : TableAudit.faults(machine.memory().layout(), machine.memory())) {
      machine.fail("damage: " + fault);
    }
    LockTable table = open();
    KeyClient client = new KeyClient(play, referee, table, play.random());
    for (int number = 0; number <= names(); number++) {
      String key = number == names() ? HOT : "k" + number;
      if (client.attempt(key, true, Call.LOCK)) {
        client.lookAtMark(key);
        client.unlock(key, true);
      }
    }
    table.clearMarks();
    // No reservation outlasts this.
    machine.doze(Aftermath.JANITOR_NANOS);
    try {
      for (int number = 0; number < table.keyLimit(); number++) {
        table.get("last" + number).tryLock();
      }
      for (int number = 0; number < table.keyLimit(); number++) {
        table.get("last" + number).unlock();
      }
    } catch (KeyLimitException e) {
      machine.fail("rest: the table has lost an entry");
    }
    table.close();
  }

  private void serve(LockTable table, boolean early) {
    SplittableRandom random = play.random();
    KeyClient client = new KeyClient(play, referee, table, random);
    int index = machine.running().index();
    if (early) {
      // This binds the thread's token, and leaves the entries with keys to be reclaimed from.
      // A search starts with a race to make the hot key's entry, unless it is about something else.
      boolean made = scenario.has(Trait.READERS) || scenario.has(Trait.STORE_BUFFER);
      boolean hot = scenario.has(Trait.STILL_CLOCK) ? index == 1 && made : index == 0;
      String key = hot ? HOT : "k" + index % names();
      if (client.attempt(key, index % 2 == 1, Call.LOCK)) {
        client.unlock(key, index % 2 == 1);
      }
      machine.intermission();
    }
    boolean first = index == 0;
    int left = scenario.passages();
    while (left > 0) {
      if (scenario.has(Trait.GREED)) {
        passGreedily(client, first);
      } else if (scenario.has(Trait.NEW_KEYS) && (first || scenario.has(Trait.READERS))) {
        passNewKeys(client);
      } else if (scenario.has(Trait.BATCHES) && random.nextBoolean()) {
        passAll(client, random);
      } else {
        pass(client, first, left, random);
      }
      if (play.faults.isAnyFrozen()) {
        machine.doze(PAUSE_WHILE_FROZEN_NANOS);
      }
      left = scenario.has(Trait.GREED) && !first && !firstIsDone ? left : left - 1;
    }
    firstIsDone |= first;
  }

  private void pass(KeyClient client, boolean first, int left, SplittableRandom random) {
    // A search has one seed, and must meet a race for one key and both sides all the same.
    boolean search = scenario.has(Trait.STILL_CLOCK);
    boolean hot =
        search ? left == scenario.passages() : scenario.has(Trait.NEW_KEYS) || random.nextBoolean();
    String key = hot && !scenario.has(Trait.SPREAD) ? HOT : any(random);
    boolean reads =
        scenario.has(Trait.LONE_READER)
            ? first
            : scenario.has(Trait.READERS) && (search ? !first : random.nextBoolean());
    if (!client.attempt(key, reads, Call.pick(scenario, random))) {
      return;
    }
    client.lookAtMark(key);
    hold(first, random);
    // A writer reenters or downgrades, and a reader reenters.
    boolean readsToo = reads || (scenario.has(Trait.READERS) && random.nextBoolean());
    boolean twice =
        (random.nextInt(3) == 0 || scenario.has(Trait.REENTERS))
            && client.attempt(key, readsToo, Call.pick(scenario, random));
    client.unlock(key, reads);
    if (twice) {
      hold(false, random);
      client.unlock(key, readsToo);
    }
  }

  /** So many that it goes round the table, and takes other keys' entries whenever they are free. */
  private void passNewKeys(KeyClient client) {
    for (int left = scenario.capacity(); left > 0; left--) {
      String key = "new " + newKeys++;
      readersOnTheirWay++;
      requireTaken(client, key, true);
      readersOnTheirWay--;
      // One that is on its way now may be late, and count as a reader of this key.
      boolean undisturbed = readersOnTheirWay == 0;
      if (scenario.has(Trait.READERS) && left == 1 && play.faults.isAnyDelayed()) {
        machine.doze(SPREAD_HOLD_NANOS); // So that the delayed thread finds it inside.
      }
      client.unlock(key, true);
      if (undisturbed && scenario.has(Trait.READERS)) {
        requireTaken(client, key, false);
        client.unlock(key, false);
      }
    }
  }

  private void requireTaken(KeyClient client, String key, boolean read) {
    if (!client.attempt(key, read, Call.BARGE)) {
      machine.fail("result: " + machine.running() + " was refused its own key " + key);
    }
  }

  private void passAll(KeyClient client, SplittableRandom random) {
    List<String> keys =
        random.nextBoolean() ? List.of(HOT, any(random)) : List.of(any(random), HOT);
    // With a hold beforehand the order can be broken, and only a timeout ends that deadlock.
    boolean nested =
        scenario.has(Trait.TIMERS) && random.nextBoolean() && client.attempt(HOT, false, Call.LOCK);
    if (client.attemptAll(keys)) {
      hold(false, random);
      for (String key : keys) {
        client.lookAtMark(key);
        client.unlock(key, false);
      }
    }
    if (nested) {
      client.unlock(HOT, false);
    }
  }

  /** The holds are long and the gaps short, so a waiter that does not reserve finds no gap. */
  private void passGreedily(KeyClient client, boolean first) {
    boolean reads = scenario.has(first ? Trait.LONE_READER : Trait.LONE_WRITER);
    play.referee.acquiring();
    client.attempt(HOT, reads, Call.LOCK);
    play.referee.countPassage();
    play.referee.end("holds");
    machine.doze(GREEDY_HOLD_NANOS + play.random().nextLong(GREEDY_HOLD_NANOS));
    client.unlock(HOT, reads);
  }

  private void hold(boolean first, SplittableRandom random) {
    machine.work();
    if (first && scenario.has(Trait.HOLDER_DIES)) {
      play.faults.kill();
      machine.work();
    } else if (first && scenario.has(Trait.HOLDER_ENDS)) {
      throw new ThreadEnd();
    }
    play.linger(random);
    if (scenario.has(Trait.SPREAD)) {
      machine.doze(SPREAD_HOLD_NANOS);
    }
  }

  private String any(SplittableRandom random) {
    return "k" + random.nextInt(names());
  }

  private int names() {
    return scenario.capacity() + 1;
  }

  private LockTable open() {
    LockOptions options = LockOptions.defaults();
    if (scenario.has(Trait.NO_PATIENCE)) {
      options = options.withPatience(Duration.ZERO);
    }
    try {
      machine.throwPoints().beginCall();
      LockTable table = LockTable.open(OpenFile.PATH, options);
      machine.throwPoints().endCall();
      return table;
    } catch (InjectedError e) {
      play.aftermath.requireNoMember();
      return open();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void close(LockTable table) {
    try {
      machine.throwPoints().beginCall();
      table.close();
      machine.throwPoints().endCall();
    } catch (InjectedError e) {
      play.aftermath.noteThrown();
      table.close();
    }
  }
}

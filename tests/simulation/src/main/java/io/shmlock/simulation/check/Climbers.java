package io.shmlock.simulation.check;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.tree.PassageLost;
import io.shmlock.internal.tree.Tree;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Header;
import io.shmlock.simulation.check.Scenario.Trait;
import io.shmlock.simulation.machine.Jvm;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.OpenFile;
import io.shmlock.simulation.machine.SimulatedThread;
import io.shmlock.simulation.machine.SimulatedThread.Abort;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;

/** Members that use the tree as their lock, with no gate behind it to hide a fault. */
final class Climbers implements Play.Cast {
  private static final int RENEWALS = 3;

  private final Play play;
  private final Machine machine;
  private final Referee referee;

  /** Who owns the root, by epoch. An owner in an epoch that is over excludes nobody. */
  private final Map<Long, SimulatedThread> winners = new HashMap<>();

  Climbers(Play play) {
    this.play = play;
    this.machine = play.machine;
    this.referee = play.referee;
  }

  @Override
  public void addExtras() {
    if (play.scenario.has(Trait.RENEWALS)) {
      referee.noteFault();
      play.spawnStagehand("renewer", this::renew);
    }
  }

  @Override
  public void playMember(int member) {
    SimulatedThread thread = machine.running();
    SharedFile file = new OpenFile(machine).shared();
    Tree tree = new Tree(file, play.scenario.slots().get(member), (epoch, level, progress) -> {});
    Rest rest = play.scenario.has(Trait.BUSY_SPIN) ? Rest.SPIN : Rest.FUTEX;
    Pace pace = new Pace(rest, null, Jvm.tune(Tuning.SHARED_CORES), 0);
    Wait wait = new Wait(file.host());
    for (int i = 0; i < play.scenario.passages(); i++) {
      long epoch = file.words().get(Header.EPOCH);
      try {
        pass(tree, epoch, wait.begin(pace, Wait.FOREVER).unless(thread::isAborted));
      } catch (PassageLost lost) {
        referee.end("has lost its passage");
        if (machine.memory().get(Header.EPOCH) == epoch) {
          machine.fail("damage: " + thread + " found that " + lost.getMessage());
        }
      }
    }
  }

  private void pass(Tree tree, long epoch, Wait wait) {
    SimulatedThread thread = machine.running();
    thread.allowAbort(play.scenario.has(Trait.ABORTS) ? Abort.BY_SIGNAL : Abort.NOT_AT_ALL);
    referee.acquiring();
    boolean won = tree.lock(epoch, wait);
    boolean aborted = thread.isAborted();
    thread.allowAbort(Abort.NOT_AT_ALL);
    play.faults.endSolo();
    if (!won) {
      referee.refused(aborted);
      return;
    }
    referee.end("owns the root");
    referee.countPassage();
    SimulatedThread other = winners.put(epoch, thread);
    if (other != null) {
      machine.fail("exclusion: " + thread + " and " + other + " both own the root");
    }
    machine.work();
    winners.remove(epoch);
    referee.releasing();
    tree.release();
    referee.released();
    play.faults.endSolo();
  }

  private void renew() {
    machine.intermission();
    SharedFile file = new OpenFile(machine).shared();
    SplittableRandom random = play.random();
    boolean searched = play.scenario.has(Trait.STILL_CLOCK);
    for (int i = searched ? 1 : RENEWALS; i > 0; i--) {
      for (int delay = searched ? 0 : random.nextInt(100); delay > 0; delay--) {
        machine.work();
      }
      Tree.renew(file, file.words().get(Header.EPOCH));
    }
  }
}

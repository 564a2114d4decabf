package io.shmlock.simulation.check;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.TokenRecord;
import io.shmlock.simulation.Figure;
import io.shmlock.simulation.check.Scenario.Trait;
import io.shmlock.simulation.check.Scenario.Workload;
import io.shmlock.simulation.machine.Machine;
import io.shmlock.simulation.machine.Memory;
import io.shmlock.simulation.machine.OpenFile;
import io.shmlock.simulation.machine.Schedule;
import io.shmlock.simulation.machine.SimulatedProcess;
import io.shmlock.simulation.machine.SimulatedThread.Kind;
import io.shmlock.simulation.machine.ThrowPoints;
import io.shmlock.simulation.schedule.PlainSchedule;
import java.util.SplittableRandom;

/**
 * One run of a scenario, in four acts: the members get ready, they compete, they close, and an
 * auditor looks at what is left. The case's schedule directs the second act.
 */
final class Play {
  private static final int MOST_STEPS_IN_A_HOLD = 300;

  final Scenario scenario;
  final Machine machine;
  final Figures figures;
  final Referee referee;
  final Faults faults;
  final Aftermath aftermath;

  private final long seed;
  private final Cast cast;

  /** The threads of a workload. */
  interface Cast {
    /** Is the first thread of a process. */
    void playMember(int member);

    /** Adds any threads that belong to no member. */
    default void addExtras() {}

    /** Looks at what is left of the file's own region, in the auditor's thread. */
    default void audit() {}
  }

  Play(Scenario scenario, long seed, Memory memory, Figures figures) {
    this.scenario = scenario;
    this.seed = seed;
    this.figures = figures;
    this.machine = Machine.boot(memory, scenario.settings(seed));
    this.referee = new Referee(machine, figures);
    this.faults = new Faults(this);
    this.aftermath = new Aftermath(this);
    this.cast =
        switch (scenario.workload()) {
          case TREE -> new Climbers(this);
          case LOCK -> new Lockers(this);
          case CONDITION -> new Consumers(this);
          case HISTORY -> new Signallers(this);
          case KEYS -> new KeyUsers(this);
          case DATA -> new DataUsers(this);
          case CHURN -> new PassersBy(this);
        };
  }

  /** Runs to the end, unless the schedule halts the machine or a violation is thrown. */
  void perform(Schedule schedule) {
    setStage();
    Schedule plain = new PlainSchedule();
    try {
      if (machine.runAct(plain) && compete(schedule) && machine.runAct(plain)) {
        audit(plain);
      }
    } finally {
      figures.count(Figure.RUNS);
      figures.add(Figure.STEPS, machine.steps());
      if (scenario.has(Trait.ERRORS) && !machine.throwPoints().hasThrown()) {
        machine.threads().forEach(thread -> figures.add(Figure.THROW_POINTS, thread.throwPoints()));
      }
    }
  }

  /** The running thread's own source of choices. */
  SplittableRandom random() {
    return new SplittableRandom(Memory.mix(seed, machine.running().index()));
  }

  /** Often makes a hold last until others have queued. A search needs no such help. */
  void linger(SplittableRandom random) {
    if (!scenario.has(Trait.STILL_CLOCK) && random.nextInt(3) != 0) {
      machine.doze(random.nextInt(MOST_STEPS_IN_A_HOLD) * machine.settings().stepNanos());
    }
  }

  /** Tells whether the running thread belongs to the original cast. */
  boolean isFirstLife() {
    return machine.running().index() < scenario.members();
  }

  /** Starts a process that joins in the second act, in place of a killed one. */
  void restart(SimulatedProcess killed) {
    machine.spawn(
        new SimulatedProcess(killed.name() + "'", killed.isThreaded()),
        Kind.PLATFORM,
        () -> cast.playMember(scenario.members()));
  }

  void spawnStagehand(String name, Runnable body) {
    machine.spawn(new SimulatedProcess(name, false), Kind.STAGEHAND, body);
  }

  /** What the repair command works with, for the running thread. */
  Recovery openRecovery() {
    SharedFile file = new OpenFile(machine).shared();
    return new Recovery(file, new Gate(file));
  }

  private boolean compete(Schedule schedule) {
    ThrowPoints.enable(scenario.has(Trait.ERRORS) ? machine.throwPoints() : null);
    try {
      return machine.runAct(schedule);
    } finally {
      ThrowPoints.enable(null);
    }
  }

  private void setStage() {
    if (scenario.has(Trait.WRAP)) {
      WornFile.prepare(machine.memory(), seed);
    }
    if (scenario.has(Trait.FEW_TOKENS)) {
      hoardTokens();
    }
    machine.observe(referee);
    machine.observe(faults);
    if (scenario.has(Trait.TURNS)) {
      referee.boundOvertaking(new Overtaking(this));
    }
    for (int slot = 0; slot < scenario.slots().get(scenario.members() - 1); slot++) {
      if (!scenario.slots().contains(slot)) {
        machine.kernel().keepFree(slot);
      }
    }
    boolean threaded = scenario.threads() > 1 || scenario.has(Trait.JANITOR);
    for (int i = 0; i < scenario.members(); i++) {
      int member = i;
      machine.spawn(
          new SimulatedProcess("m" + member, threaded),
          Kind.PLATFORM,
          () -> {
            if (!scenario.has(Trait.OPEN_ALREADY)) {
              machine.intermission();
            }
            cast.playMember(member);
          });
    }
    cast.addExtras();
  }

  private void hoardTokens() {
    int hoarder = scenario.capacity() - 1;
    machine.kernel().keepFree(hoarder);
    for (int token = 2; token < TokenRecord.COUNT; token++) {
      machine.memory().set(TokenRecord.owner(token), GateWord.identity(hoarder, 1, token));
    }
  }

  private void audit(Schedule plain) {
    boolean lockLeftToTheDead = referee.hasSeenFault() || scenario.workload() == Workload.CHURN;
    boolean needsRepair = lockLeftToTheDead && scenario.workload() != Workload.TREE;
    spawnStagehand(
        "auditor",
        () -> {
          if (machine.throwPoints().hasThrown()) {
            // The janitor may have to finish a close.
            machine.doze(Aftermath.JANITOR_NANOS);
          }
          cast.audit();
          if (needsRepair) {
            repair();
          } else if (aftermath.hasOpenFailed()) {
            reclaimDeadSlots(openRecovery());
          }
          if (needsRepair || referee.isDeathUnrepaired()) {
            passOnce();
          }
          Leftovers.find(machine.memory(), !referee.hasSeenFault())
              .ifPresent(leftover -> machine.fail("rest: " + leftover));
        });
    machine.runAct(plain);
  }

  private void repair() {
    Recovery recovery = openRecovery();
    recovery.evictDeadHolder();
    reclaimDeadSlots(recovery);
  }

  private void reclaimDeadSlots(Recovery recovery) {
    for (int slot = 0; slot < scenario.capacity(); slot++) {
      recovery.reclaimIfDead(slot);
    }
  }

  private void passOnce() {
    Client client = Client.open(this);
    client.lock();
    client.unlock();
    client.close();
  }
}

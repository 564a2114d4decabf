package io.shmlock.simulation.check;

import io.shmlock.simulation.check.Case.Action;
import io.shmlock.simulation.check.Case.Order;
import io.shmlock.simulation.check.Survey.Moment;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * The explorations that go seed by seed.
 *
 * @param quickSeeds how many seeds it takes when it is given no time limit
 */
record Sampling(String describe, int quickSeeds, Round round) implements Exploration {
  private static final int STORM_KILLS = 3;

  /** What is done with one seed. */
  @FunctionalInterface
  interface Round {
    void run(Runs runs, long seed);
  }

  static Sampling schedules(int quickSeeds) {
    return new Sampling(
        "random and PCT schedules", quickSeeds, (runs, seed) -> runs.run(Case.seeded(seed)));
  }

  static Sampling bullying(int quickSeeds) {
    return new Sampling(
        "schedules that hold one member back from the free gate",
        quickSeeds,
        (runs, seed) -> runs.run(new Case(Order.BULLY, seed, List.of())));
  }

  /** Repeats each seed's run once for each of its steps, with a fault at that step. */
  static Sampling atEveryStep(Action fault, int quickSeeds) {
    String what =
        switch (fault) {
          case KILL -> "a kill";
          case FREEZE -> "a freeze";
          case DELAY -> "a delay";
          default -> "an abort or release with all others frozen";
        };
    return new Sampling(what + " at every step", quickSeeds, striking(fault, Survey::everyStep));
  }

  /** Few steps are adds, so this affords enough seeds to meet the rare ones. */
  static Sampling killingAtEveryAdd(int quickSeeds) {
    return new Sampling(
        "a kill before and after every atomic add",
        quickSeeds,
        striking(Action.KILL, Survey::everyAdd));
  }

  /** Repeats each seed's run once for each call and allocation that it passes. */
  static Sampling atEveryThrowPoint(Action error, int quickSeeds) {
    return new Sampling(
        (error == Action.THROW ? "an Error at" : "Errors from") + " every call and allocation",
        quickSeeds,
        striking(error, Survey::everyThrowPoint));
  }

  static Sampling fairSchedules(int quickSeeds) {
    return new Sampling(
        "random schedules that keep nobody from running",
        quickSeeds,
        (runs, seed) -> runs.run(new Case(Order.FAIR, seed, List.of())));
  }

  static Sampling killingRecoverers(int quickSeeds) {
    return new Sampling(
        "a random kill, then a second at every step of the recovery",
        quickSeeds,
        (runs, seed) -> {
          Case base = strikeOne(runs, Case.seeded(seed), Action.KILL);
          strikeEach(runs, base, Action.KILL, Survey.of(runs, base).recoverySteps());
        });
  }

  static Sampling storms(int quickSeeds) {
    return new Sampling(
        "a freeze and " + STORM_KILLS + " kills at random steps",
        quickSeeds,
        (runs, seed) -> {
          Case storm = Case.seeded(seed);
          int freezeAt = (int) (seed / 2 % (STORM_KILLS + 1));
          for (int i = 0; i <= STORM_KILLS; i++) {
            storm = strikeOne(runs, storm, i == freezeAt ? Action.FREEZE : Action.KILL);
          }
          if (!runs.mustStop()) {
            runs.run(storm);
          }
        });
  }

  @Override
  public String explore(Runs runs) {
    long most = runs.effort().time().isPresent() ? Long.MAX_VALUE : quickSeeds;
    long first = runs.effort().seed();
    long done = 0;
    do {
      round.run(runs, first + done);
      done++;
    } while (done < most && !runs.mustStop());
    return "seeds " + first + " to " + (first + done - 1);
  }

  /** Surveys a seed's run, and repeats it with a fault at each of some of its moments. */
  private static Round striking(Action fault, Function<Survey, List<Moment>> moments) {
    return (runs, seed) -> {
      Case base = Case.seeded(seed);
      strikeEach(runs, base, fault, moments.apply(Survey.of(runs, base)));
    };
  }

  private static void strikeEach(Runs runs, Case base, Action fault, List<Moment> moments) {
    if (runs.effort().isSample()) {
      Collections.shuffle(moments, new Random(base.seed()));
    }
    for (int i = 0; i < moments.size() && !runs.mustStop(); i++) {
      runs.run(base.with(moments.get(i).struckBy(fault)));
    }
  }

  private static Case strikeOne(Runs runs, Case base, Action fault) {
    List<Moment> moments = Survey.of(runs, base).everyStep();
    if (moments.isEmpty()) {
      return base;
    }
    SplittableRandom random = new SplittableRandom(31 * base.seed() + base.events().size());
    return base.with(moments.get(random.nextInt(moments.size())).struckBy(fault));
  }
}

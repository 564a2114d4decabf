package io.shmlock.simulation.check;

/**
 * Tries every schedule with at most so many pre-emptions, abort signals and kills. A wrong guess of
 * a counter counts as a pre-emption. A switch is free where a thread blocks or does its own work.
 * Given time, it raises the bound on pre-emptions until that runs out.
 */
record Search(int quickPreemptions, int aborts, int kills) implements Exploration {
  @Override
  public String describe() {
    return "every schedule with " + limits(quickPreemptions);
  }

  @Override
  public String explore(Runs runs) {
    int most = runs.effort().time().isPresent() ? Integer.MAX_VALUE : quickPreemptions;
    SharedWords shared = new SharedWords(runs.layout());
    int complete = -1;
    while (complete < most) {
      int known = shared.count();
      SearchPass pass = new SearchPass(runs, shared);
      if (!pass.exhaust(new SearchPass.Budget(complete + 1, aborts, kills))) {
        break;
      }
      // A pass that found more shared words has skipped points that matter, and is repeated.
      if (shared.count() == known) {
        complete++;
        if (!pass.wasBounded()) {
          return "every schedule with " + limits(complete).replace(complete + " pre", "any pre");
        }
      }
    }
    return complete < 0 ? "no bound completed" : "every schedule with " + limits(complete);
  }

  private String limits(int preemptions) {
    return preemptions
        + " pre-emptions"
        + (aborts > 0 ? ", " + aborts + " aborts" : "")
        + (kills > 0 ? ", " + kills + " kills" : "");
  }
}

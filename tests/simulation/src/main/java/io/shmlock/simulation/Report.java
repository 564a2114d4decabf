package io.shmlock.simulation;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What a check did and found.
 *
 * @param reach how far it got, in words
 * @param struck the lock's methods, as Class.method, that were on a stack when a fault struck it
 * @param trace the steps of the failed or replayed run
 */
public record Report(
    String reach,
    Map<Figure, Long> figures,
    Set<String> struck,
    Optional<Failure> failure,
    List<String> trace) {

  /** A broken property, and the case that breaks it. */
  public record Failure(String message, String caseName) {}

  public long figure(Figure figure) {
    return figures.getOrDefault(figure, 0L);
  }
}

package io.shmlock.simulation.check;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.simulation.check.History.Outcome;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Threads a1 and a2 share a JVM, and b1 has another. */
class HistoryTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          nobody waits               | signal, all, a1 awaits
          the oldest wakes           | a1 awaits, a2 awaits, signal, a1 woke
          any JVM may be chosen      | a1 awaits, b1 awaits, signal, b1 woke
          all wake                   | a1 awaits, b1 awaits, all, b1 woke, a1 woke
          a timeout takes the signal | a1 awaits, a2 awaits, a1 due, signal, a1 woke
          a timeout leaves it        | a1 awaits, a2 awaits, a1 due, signal, a1 quit, a2 woke
          a timeout came first       | a1 awaits, a1 due, signal, a1 quit
          a wake-up after an Error   | a1 awaits, error, a1 woke
          a failed wait passes it on | a1 awaits, a2 awaits, signal, error, a1 threw, a2 woke
          or finds nobody left       | a1 awaits, a2 awaits, signal, a2 quit, error, a1 threw
          """)
  void aHistoryThatAConditionAllowsFits(String name, String events) {
    assertThat(parse(events).fits()).as(name).isTrue();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          no signal                | a1 awaits, a1 woke
          an earlier signal        | signal, a1 awaits, a1 woke
          the sender's own signal  | a1 awaits, a1 due, signal, b1 awaits, a1 quit, b1 woke
          nobody wakes             | a1 awaits, signal
          two wake                 | a1 awaits, b1 awaits, signal, a1 woke, b1 woke
          the younger wakes        | a1 awaits, a2 awaits, signal, a2 woke
          one of all sleeps on     | a1 awaits, b1 awaits, all, a1 woke
          a timeout keeps it       | a1 awaits, a2 awaits, a1 due, signal, a1 quit
          a later timeout drops it | a1 awaits, signal, a1 due, a1 quit
          a failed wait keeps it   | a1 awaits, a2 awaits, signal, error, a1 threw
          it keeps two             | a1 awaits, a2 awaits, signal, signal, a2 quit, error, a1 threw
          it keeps all             | a1 awaits, a2 awaits, all, a2 quit, error, a1 threw
          """)
  void aHistoryThatItForbidsDoesNot(String name, String events) {
    assertThat(parse(events).fits()).as(name).isFalse();
  }

  private static History parse(String events) {
    History history = new History();
    Map<String, History.Wait> waits = new HashMap<>();
    for (String event : events.split(", ", -1)) {
      String thread = event.substring(0, 2);
      String verb = event.substring(event.indexOf(' ') + 1);
      switch (verb) {
        case "signal", "all" -> history.signal("somebody", verb.equals("all"));
        case "error" -> history.error();
        case "awaits" -> waits.put(thread, history.begin(thread, thread.substring(0, 1)));
        case "due" -> history.due(Objects.requireNonNull(waits.get(thread)));
        default -> history.end(Objects.requireNonNull(waits.get(thread)), outcome(verb));
      }
    }
    return history;
  }

  private static Outcome outcome(String verb) {
    return switch (verb) {
      case "woke" -> Outcome.SIGNALLED;
      case "quit" -> Outcome.GAVE_UP;
      case "threw" -> Outcome.THREW;
      default -> throw new IllegalArgumentException(verb);
    };
  }
}

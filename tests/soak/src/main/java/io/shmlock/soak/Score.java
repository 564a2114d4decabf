package io.shmlock.soak;

import java.time.Duration;
import java.util.Locale;

/** What a soak has done so far, by the witness's own count. */
record Score(
    Duration elapsed,
    long passages,
    long kills,
    long bystandersKilled,
    long stops,
    long deathsReported,
    long writesCutShort,
    long threads,
    long threadsEndedInside,
    long closes,
    long lettersAwaited) {

  String line() {
    return String.format(
        Locale.ROOT,
        "%d:%02d  %,d kills  %,d stops  %,d passages  %,d deaths reported",
        elapsed.toMinutes(),
        elapsed.toSecondsPart(),
        kills,
        stops,
        passages,
        deathsReported);
  }

  String details() {
    return String.format(
        Locale.ROOT,
        "Kills inside a write: %,d; of JVMs known not to hold: %,d%n"
            + "Threads: %,d; ended while holding: %,d%n"
            + "Closes under running threads: %,d%n"
            + "Signals awaited: %,d",
        writesCutShort,
        bystandersKilled,
        threads,
        threadsEndedInside,
        closes,
        lettersAwaited);
  }
}

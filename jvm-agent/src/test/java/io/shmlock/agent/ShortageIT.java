package io.shmlock.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.agent.apps.Shortages;
import io.shmlock.harness.Ballast;
import io.shmlock.harness.Child;
import io.shmlock.harness.Jvm;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The agent in a JVM that runs out of stack or heap. */
@Tag("slow")
class ShortageIT extends AgentScene {
  /** The way in is compiled and the way out is not, so a call can fit whose release does not. */
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "The JVM has no reserve there")
  @ParameterizedTest
  @CsvSource({"false,0", "true,0", "false,1", "true,1"})
  void aCallNearTheEndOfTheStackLeavesTheHoldsAsTheyWere(boolean shared, int outerHolds) {
    Child app =
        start(
            shortages()
                .flags("-Xss256k", "-Xbatch", "-XX:-TieredCompilation", "-XX:TieredStopAtLevel=4")
                .flags(interpreting("exit"), interpreting("unlock"), interpreting("release*"))
                .flags(interpreting("addHolds"))
                .flags(agent(guarding(Shortages.class, "work") + ",jmx=off,shared=" + shared)));
    if (outerHolds > 0) {
      ask(app, "lock x");
    }

    assertThat(ask(app, "workAtEachDepth")).isEqualTo("[" + outerHolds + "]");
  }

  @Test
  void theWatchdogOutlivesAFullHeap() {
    Child app = start(shortages().flags("-Xmx24m", agent("watchdog=20ms,jmx=off")));
    ask(app, "pass x 1");

    assertThat(ask(app, "stayOnFullHeap 500")).isEqualTo("null");
    ask(app, "lock x");

    assertThat(app.await("shmlock: long hold")).contains(file("x").toString());
  }

  private static String interpreting(String methods) {
    return "-XX:CompileCommand=exclude,*::" + methods;
  }

  private Jvm shortages() {
    return console(Shortages.class)
        .classPath(APPS + ":" + LIBRARY + ":" + locationsOf(Ballast.class));
  }
}

package io.shmlock.agent;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot.State;
import io.shmlock.agent.apps.Ledger;
import io.shmlock.harness.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Rules and annotations that take the read lock. */
class ReadGuardIT extends AgentScene {
  @Test
  void readersRunSideBySideAndKeepAWriterOutUntilTheyLeaveOrDie() {
    Child byRule = start(ledger().flags(agent(reading("browse"))));
    Child byAnnotation =
        start(ledger().flags(agent(guarding(Ledger.class, "echo") + ",timeout=20ms")));
    byRule.send("& browse");
    byRule.await("browsing");
    byAnnotation.send("& browseAnnotated");
    byAnnotation.await("browsing");

    assertThat(snapshot("x").readHolds()).isEqualTo(2);
    assertThat(ask(byAnnotation, "echo a"))
        .contains("timed out", "read by pid " + byRule.pid() + " and pid " + byAnnotation.pid());

    byRule.kill();
    byAnnotation.send("proceed");
    byAnnotation.await("browseAnnotated: ");

    assertThat(ask(byAnnotation, "echo a")).isEqualTo("a");
    assertThat(byAnnotation.output()).doesNotContain("died");
  }

  @Tag("slow")
  @Test
  void aReaderGivesItsHoldBackHoweverItEndsAndAllocatesNothing() {
    Child app = start(ledger().flags(agent(reading("sum", "fail", "tick"))));

    assertThat(ask(app, "sum 10")).isEqualTo("55");
    assertThat(ask(app, "sum 100000000")).isEqualTo("java.lang.StackOverflowError");
    assertThat(ask(app, "fail")).isEqualTo("java.io.IOException: disk full");
    assertThat(ask(app, "bytesPerTick")).isEqualTo("0");

    assertThat(snapshot("x").hasSharedMode()).isTrue();
    assertThat(snapshot("x").state()).isEqualTo(State.FREE);
  }

  @Tag("slow")
  @Test
  void aWriterMayCallAReaderButAReaderThatCallsAWriterIsToldAtOnce() throws IOException {
    Child writesOutside = start(ledger().flags(agent(nested("false", "true", "none"))));
    assertThat(ask(writesOutside, "writeInterrupted")).isEqualTo("flag=true");

    for (String timeout : new String[] {"none", "0"}) {
      Child readsOutside = start(ledger().flags(agent(nested("true", "false", timeout))));
      assertThat(ask(readsOutside, "writeInterrupted"))
          .startsWith("java.lang.IllegalMonitorStateException")
          .contains(file("x").toString(), "read");
      assertThat(snapshot("x").state()).isEqualTo(State.FREE);
    }
  }

  @Tag("slow")
  @Test
  void afterADeathReadersLogItOrFailOrRepairAndOnlyARepairClearsTheMark() {
    Child logging = start(ledger().flags(agent(reading("get"))));
    Child failing = start(ledger().flags(agent(reading("get") + ",onOwnerDeath=fail")));
    Child repairing =
        start(ledger().flags(agent(reading("get", "browse") + ",onOwnerDeath=repair")));
    killAHolder();

    assertThat(ask(logging, "get")).isEqualTo("repairs=0");
    assertThat(ask(logging, "get")).isEqualTo("repairs=0");
    assertThat(logging.lines()).filteredOn(line -> line.contains("died inside")).hasSize(1);
    assertThat(ask(failing, "get")).contains("IllegalStateException", "died");
    assertThat(ask(repairing, "get")).endsWith("the first repair fails");
    assertThat(snapshot("x").state()).isEqualTo(State.INCONSISTENT);

    repairing.send("& browse");
    repairing.await("browsing");
    assertThat(ask(repairing, "get")).isEqualTo("repairs=2");
    assertThat(ask(failing, "get")).isEqualTo("repairs=0");
  }

  @Tag("slow")
  @Test
  void aReaderThatMustFailAfterADeathDoesSoInsideOneThatOnlyLogs() throws IOException {
    String options = nested("true", "true", "none");
    Files.writeString(file("rules.properties"), "inner.onOwnerDeath = fail\n", APPEND);
    Child app = start(ledger().flags(agent(options)));
    killAHolder();

    assertThat(ask(app, "writeInterrupted")).contains("IllegalStateException", "died");
    assertThat(snapshot("x").state()).isEqualTo(State.INCONSISTENT);
  }

  @Tag("slow")
  @Test
  void anInterruptedRepairIsNotTakenForAnInterruptedWait() {
    String options = reading("get") + ",timeout=1m,onOwnerDeath=interruptedRepair";
    Child app = start(ledger().flags(agent(options)));
    killAHolder();

    assertThat(ask(app, "get")).isEqualTo("java.lang.InterruptedException: in the first repair");
    assertThat(ask(app, "get")).isEqualTo("repairs=2");
  }

  private String reading(String... methods) {
    return guarding(Ledger.class, methods) + ",shared=true";
  }

  /** Options for a method, and for another that it calls. */
  private String nested(String outerShared, String innerShared, String timeout) throws IOException {
    String rules =
        """
        file = x
        timeout = %4$s
        outer.guard = %1$s#writeInterrupted
        outer.shared = %2$s
        inner.guard = %1$s#write
        inner.shared = %3$s
        """
            .formatted(Ledger.class.getName(), outerShared, innerShared, timeout);
    Path config = Files.writeString(file("rules.properties"), rules);
    return "config=" + config;
  }
}

package io.shmlock.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What an operator is told of the readers that keep a writer waiting. */
class WatchReadersIT extends AgentScene {
  private static final String DEADLOCK = "shmlock: deadlock";

  @Test
  void theMBeanAndTheLogNameTheReaderAndTheWriterThatWaitsForIt() {
    Child reader = start(locker().flags(agent("watchdog=20ms")));
    Child writer = start(locker());
    ask(reader, "read unwanted");
    ask(reader, "read x");
    ask(reader, "read x");
    writer.send("lock x");

    assertThat(reader.await("shmlock: long read"))
        .contains("\"main\"", "reads " + file("x"), "pid " + writer.pid() + " has waited to write");
    reader.await("the stack", line -> line.contains("Console.main"), Eventually.DEADLINE);
    Eventually.until("the MBean is there", () -> ask(reader, "attribute x State").equals("HELD"));
    assertThat(ask(reader, "attribute x Readers"))
        .isEqualTo("[pid " + reader.pid() + ": 2 read holds]");
    assertThat(ask(reader, "attribute x ReadHolds")).isEqualTo("2");
    assertThat(ask(reader, "attribute x DrainingWriter")).isEqualTo("pid " + writer.pid());
    assertThat(ask(reader, "attribute x Holder")).isEmpty();

    ask(reader, "stopReading x");
    ask(reader, "stopReading x");
    writer.await("lock: ");
    assertThat(ask(reader, "attribute x Readers")).isEqualTo("[]");
    assertThat(ask(reader, "attribute x DrainingWriter")).isEmpty();
    assertThat(reader.lines()).filteredOn(line -> line.contains("long read")).hasSize(1);
  }

  @Test
  void aReaderThatComesStraightBackIsLoggedForEachWriterThatItHoldsUp() {
    Child reader = start(locker().flags(agent("watchdog=20ms")));
    Child writer = start(locker());
    ask(reader, "read x");
    for (int round = 0; round < 3; round++) {
      writer.send("lock x\nunlock x");

      assertThat(reader.await("shmlock: long read")).contains("reads " + file("x"));

      reader.send("stopReading x\nread x");
      reader.await("read: ");
      writer.await("unlock: ");
    }
  }

  @Tag("slow")
  @Test
  void aCycleIsFoundThroughTheOneReaderOfSeveralThatIsInIt() {
    Child outsider = start(locker());
    Child reader = start(locker());
    Child writer = start(locker().flags(agent("watchdog=1h,jmx=off")));
    ask(writer, "lock y");
    ask(outsider, "read x");
    ask(reader, "read x");
    ask(reader, "lock z");

    outsider.send("lock z");
    reader.send("read y");
    writer.send("lock x");

    assertThat(writer.await(DEADLOCK)).contains("2 threads");
    assertThat(writer.await("\t"))
        .endsWith("%d holds %s and waits for %s".formatted(writer.pid(), file("y"), file("x")));
    assertThat(writer.await("\t"))
        .isEqualTo(
            "\ta thread of pid %d reads %s and waits to read %s"
                .formatted(reader.pid(), file("x"), file("y")));
  }

  @Tag("slow")
  @Test
  void readersInOppositeOrdersAreADeadlockOnceWritersWaitBetweenThem() {
    Child first = start(locker().flags(agent("watchdog=1h,jmx=off")));
    Child second = start(locker());
    ask(first, "read x");
    ask(second, "read y");
    first.send("& lock y");
    second.send("& lock x");
    Eventually.until(
        "both writers wait for a reader",
        () ->
            snapshot("x").drainingWriter().isPresent()
                && snapshot("y").drainingWriter().isPresent());

    first.send("read y");
    second.send("read x");

    assertThat(first.await(DEADLOCK)).contains("4 threads");
    assertThat(first.await("\t") + first.await("\t") + first.await("\t") + first.await("\t"))
        .contains(
            "%d reads %s and waits to read %s".formatted(first.pid(), file("x"), file("y")),
            "%d waits to write %s and keeps".formatted(first.pid(), file("y")),
            "%d reads %s and waits to read %s".formatted(second.pid(), file("y"), file("x")),
            "%d waits to write %s and keeps".formatted(second.pid(), file("x")));
  }
}

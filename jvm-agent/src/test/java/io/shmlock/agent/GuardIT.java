package io.shmlock.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockOptions;
import io.shmlock.LockSnapshot.State;
import io.shmlock.SharedLock;
import io.shmlock.agent.apps.Console;
import io.shmlock.agent.apps.Ledger;
import io.shmlock.harness.Child;
import io.shmlock.harness.Jdk;
import io.shmlock.harness.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Guards in an application that has no copy of the library. */
class GuardIT extends AgentScene {
  @Test
  void twoJvmsLoseAnUpdateWithoutTheAgent() throws IOException {
    Path counter = Files.writeString(file("counter"), "0");
    List<Child> both = List.of(start(ledger()), start(ledger()));

    both.forEach(child -> child.send("& increment " + counter));
    both.forEach(child -> child.await("read 0"));
    both.forEach(child -> child.send("proceed"));
    both.forEach(child -> child.await("increment: "));

    assertThat(counter).hasContent("1");
  }

  @Test
  void theSameProgramLosesNoneUnderTheAgentWhicheverJavaEachRuns() throws IOException {
    Path counter = Files.writeString(file("counter"), "0");
    String agent = agent(guarding(Ledger.class, "increment"));
    Child first = start(ledger().flags(agent));
    Child second = start(ledger().flags(agent).on(Jdk.atLeast(25).orElse(Jdk.underTest())));

    first.send("& increment " + counter);
    first.await("read 0");
    second.send("& increment " + counter);
    awaitQueue("x", 1);
    first.send("proceed");
    second.send("proceed");
    second.await("increment: ");

    assertThat(counter).hasContent("2");
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void everyKindOfMethodTakesTheLockOnceAndGivesItBack(int java) {
    String options = guarding(Ledger.class, "echo", "write", "sum", "fail", "get", "tick");
    Child app = start(ledger().on(jdk(java)).flags(agent(options)));
    assertThat(app.lines()).containsExactly("ready");

    requireOnePassage(app, "echo static", "static");
    requireOnePassage(app, "write a", "a");
    requireOnePassage(app, "write a b", "ab");
    requireOnePassage(app, "sum 10", "55");
    requireOnePassage(app, "sum 100000000", "java.lang.StackOverflowError");
    requireOnePassage(app, "fail", "java.io.IOException: disk full");
    requireOnePassage(app, "get", "repairs=0");
    assertThat(ask(app, "bytesPerTick")).isEqualTo("0");
    for (String hidden :
        List.of("io.shmlock.SharedLock", "com.sun.jna.Native", "net.bytebuddy.ByteBuddy")) {
      assertThat(ask(app, "visible " + hidden)).contains("ClassNotFoundException");
    }
  }

  @Test
  void aTimeoutNamesTheFileAndTheHolderAndAnInterruptIsKept() throws IOException {
    Child app =
        start(ledger().flags(agent(guarding(Ledger.class, "write(String)") + ",timeout=20ms")));
    requireOnePassage(app, "writeInterrupted", "flag=true");

    try (SharedLock lock = SharedLock.open(file("x"), LockOptions.defaults().withLabel("test"));
        SharedLock annotated = SharedLock.open(file("annotated.lock"))) {
      assertThat(ask(app, "annotated")).isEqualTo("ran");
      lock.lock();
      annotated.lock();
      assertThat(ask(app, "write a"))
          .startsWith("java.lang.IllegalStateException")
          .contains("20 ms", file("x").toString(), ProcessHandle.current().pid() + " (test)");
      assertThat(ask(app, "write another overload")).isEqualTo("anotheroverload");
      assertThat(ask(app, "annotated")).contains("timed out", "annotated.lock");
      annotated.unlock();
      lock.unlock();
    }
  }

  @Test
  void anAnnotationBesideARuleOpensItsFileWithTheJvmsOptions() throws IOException {
    Child app = start(ledger().flags(agent(guarding(Ledger.class, "echo") + ",permissions=660")));

    assertThat(ask(app, "annotated")).isEqualTo("ran");

    assertThat(Files.getPosixFilePermissions(file("annotated.lock")))
        .isEqualTo(PosixFilePermissions.fromString("rw-rw----"));
  }

  @Test
  void afterADeathOneRuleFailsAndOneRepairsUntilItSucceeds() throws IOException {
    Child failing =
        start(ledger().flags(agent(guarding(Ledger.class, "get") + ",onOwnerDeath=fail")));
    Child repairing =
        start(ledger().flags(agent(guarding(Ledger.class, "get") + ",onOwnerDeath=repair")));
    killAHolder();

    assertThat(ask(failing, "get")).contains("IllegalStateException", "died", file("x").toString());
    assertThat(snapshot("x").state()).isEqualTo(State.INCONSISTENT);
    assertThat(ask(repairing, "get")).endsWith("the first repair fails");
    assertThat(snapshot("x").state()).isEqualTo(State.INCONSISTENT);
    assertThat(ask(repairing, "get")).isEqualTo("repairs=2");
    assertThat(ask(repairing, "get")).isEqualTo("repairs=2");
    assertThat(ask(failing, "get")).isEqualTo("repairs=0");
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"private boolean", "static boolean"})
  void aRepairRunsThoughAnotherMethodNamesAnAbsentClass(String kind) throws IOException {
    Path classes = Files.createDirectory(file("classes"));
    String source =
        """
        public class Store {
          static boolean mended;
          public boolean isMended() { return mended; }
          %s mend() { return mended = true; }
          void report(Absent to) {}
        }
        class Absent {}
        """;
    Sources.compile(classes, Map.of("Store.java", source.formatted(kind)), List.of());
    Files.delete(classes.resolve("Absent.class"));
    String agent = agent("guard=Store#isMended,onOwnerDeath=mend,file=" + file("x"));
    Child app =
        start(
            Jvm.running(Console.class).classPath(APPS + ":" + classes).args("Store").flags(agent));
    killAHolder();

    assertThat(ask(app, "isMended")).isEqualTo("true");
  }

  @Test
  void byDefaultADeathIsLoggedOnce() {
    killAHolder();
    Child app = start(ledger().flags(agent(guarding(Ledger.class, "echo"))));

    requireOnePassage(app, "echo a", "a");
    requireOnePassage(app, "echo b", "b");

    assertThat(app.lines()).filteredOn(line -> line.contains("died inside the lock")).hasSize(1);
  }

  @Test
  void aDeathIsLoggedWhileAnotherThreadHasSystemErr() {
    killAHolder();
    Child app = start(ledger().flags(agent(guarding(Ledger.class, "echo"))));
    app.send("& occupySystemErr");
    app.await("occupied");

    requireOnePassage(app, "echo a", "a");

    app.await("shmlock: a holder of " + file("x") + " died inside the lock");
  }

  @Test
  void aMethodWithTwoRulesTakesTheFilesInTheirOrder() throws IOException {
    String method = Ledger.class.getName() + "#echo";
    Path config =
        Files.writeString(
            file("rules.properties"),
            "b.guard=" + method + "\nb.file=x\na.guard=" + method + "\na.file=y\n");
    Child app = start(ledger().flags(agent("config=" + config)));

    try (SharedLock inner = SharedLock.open(file("y"))) {
      inner.lock();
      app.send("echo a");
      awaitQueue("y", 1);
      assertThat(snapshot("x").state()).isEqualTo(State.HELD);
      inner.unlock();
      app.await("echo: a");
      assertThat(List.of(snapshot("x").state(), snapshot("y").state())).containsOnly(State.FREE);
    }
  }

  @Test
  void loopsHandlersWideValuesAndInterfaceMethodsSurviveWeaving() throws IOException {
    Path classes = Files.createDirectory(file("classes"));
    String source =
        """
        public class Shapes implements Shape {
          public void empty() {}
          public synchronized double tangle() {
            for (int turn = 0; ; turn++) {
              try {
                if (turn < 2) throw new IllegalStateException();
                return 1L + turn + Shape.zero() + down(3);
              } catch (IllegalStateException expected) {
                continue;
              } finally {
                empty();
              }
            }
          }
        }
        interface Shape {
          static long zero() { return 0; }
          default int down(int from) { while (from > 0) from--; return from; }
        }
        """;
    Sources.compile(classes, Map.of("Shapes.java", source), List.of());
    String options = "guard=Shapes#empty,guard=Shapes#tangle,guard=Shape#zero,guard=Shape#down";

    Child app =
        start(
            Jvm.running(Console.class)
                .classPath(APPS + ":" + classes)
                .args("Shapes")
                .flags(agent(options + ",file=" + file("x"))));

    requireOnePassage(app, "empty", "null");
    requireOnePassage(app, "tangle", "3.0");
  }

  private void requireOnePassage(Child app, String command, String answer) {
    long before = snapshot("x").counters().acquisitions();
    assertThat(ask(app, command)).isEqualTo(answer);
    assertThat(snapshot("x").counters().acquisitions()).as(command).isEqualTo(before + 1);
    assertThat(snapshot("x").state()).as(command).isEqualTo(State.FREE);
  }
}

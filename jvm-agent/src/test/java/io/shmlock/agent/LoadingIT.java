package io.shmlock.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.tools.attach.AgentInitializationException;
import io.shmlock.agent.apps.Plugins;
import io.shmlock.harness.Child;
import io.shmlock.harness.Jvm;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Classes that the JVM hides from the agent as they load. */
@Tag("slow")
class LoadingIT extends AgentScene {
  private static final String PREFIX = Plugins.class.getName() + "$";

  @ParameterizedTest
  @CsvSource({"Named,17", "Marked,17", "Named,25", "Marked,25"})
  void aClassThatWasLoadingIsGuardedThoughItsNamesakeAlreadyIs(String plugin, int java)
      throws Exception {
    Child app = start(plugins().on(jdk(java)));
    stall(app, plugin);

    attach(app, guarding(Plugins.Named.class, "run"));
    ask(app, "load " + plugin);
    assertThat(acquisitionsOf(app, plugin, "x")).isEqualTo(1);
    finishLoading(app);

    app.await("shmlock: warning: " + PREFIX + plugin + " was hidden from the agent");
    assertThat(acquisitionsOf(app, plugin, "x")).isEqualTo(1);
    assertThat(app.lines()).filteredOn(line -> line.contains("was hidden")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Named", "Marked"})
  void aClassThatLoadsWhileAnotherIsWovenIsGuardedToo(String plugin) {
    Child app = start(plugins().flags(agent(guarding(Plugins.Named.class, "run"))));
    ask(app, "loadAtNextRead " + plugin);

    ask(app, "load Repaired");

    app.await("shmlock: warning: " + PREFIX + plugin + " was hidden from the agent");
    assertThat(acquisitionsOf(app, plugin, "x")).isEqualTo(1);
  }

  @Test
  void aClassThatWasLoadingWithOneRuleGetsTheNextToo() throws Exception {
    Child app = start(plugins().flags(agent(guarding(Plugins.Named.class, "run"))));
    stall(app, "Named");

    attach(app, "guard=" + PREFIX + "Named#run,file=" + file("y"));
    finishLoading(app);

    app.await("shmlock: warning: " + PREFIX + "Named was hidden from the agent");
    assertThat(acquisitionsOf(app, "Named", "x")).isEqualTo(1);
    assertThat(acquisitionsOf(app, "Named", "y")).isEqualTo(1);
  }

  @Test
  void aClassThatWasLoadingAndCannotBeGuardedIsReported() throws Exception {
    Child app = start(plugins());
    stall(app, "Broken");

    attach(app, "");
    finishLoading(app);

    assertThat(app.await("shmlock: error: cannot change " + PREFIX + "Broken"))
        .endsWith("It may run unguarded.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Named", "Marked"})
  void aRefusedAttachLeavesNoGuardInAClassThatLoadedMeanwhile(String plugin) {
    Child app = start(plugins().classPath(APPS + ":" + LIBRARY));
    ask(app, "load Broken");
    ask(app, "loadDuringAttach " + plugin);

    assertThatThrownBy(() -> attach(app, guarding(Plugins.Named.class, "run")))
        .isInstanceOf(AgentInitializationException.class);

    assertThat(app.await("shmlock: error: the attach changed nothing"))
        .contains("cannot change the loaded classes");
    assertThat(acquisitionsOf(app, plugin, "x")).isZero();
  }

  private Jvm plugins() {
    return console(Plugins.class).classPath(APPS);
  }

  private static void stall(Child app, String plugin) {
    app.send("& loadSlowly " + plugin);
    app.await("stalled");
  }

  private static void finishLoading(Child app) {
    ask(app, "proceed");
    app.await("loadSlowly: null");
  }

  private long acquisitionsOf(Child app, String plugin, String file) {
    long before = snapshot(file).counters().acquisitions();
    assertThat(ask(app, "run " + plugin)).isEqualTo("ran");
    return snapshot(file).counters().acquisitions() - before;
  }
}

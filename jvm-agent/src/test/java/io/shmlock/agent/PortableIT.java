package io.shmlock.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.agent.apps.Ledger;
import io.shmlock.agent.apps.Locker;
import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The agent on the back end in plain Java. */
class PortableIT extends AgentScene {
  private static final String PORTABLE = "-Dshmlock.platform=portable";

  @Test
  void aGuardWaitsForAHolderAndHearsOfItsDeathWithoutLoadingJna() {
    String logClasses = "-Xlog:class+load:file=" + file("classes");
    Child holder = start(locker().flags(PORTABLE));
    Child app = start(ledger().flags(PORTABLE, logClasses, agent(guarding(Ledger.class, "echo"))));
    ask(holder, "lock x");
    app.send("echo a");
    awaitQueue("x", 1);

    holder.kill();

    app.await("echo: a");
    assertThat(app.output()).contains("died inside the lock").doesNotContain("warning");
    assertThat(file("classes")).content().contains("SharedLock").doesNotContain("com.sun.jna");
  }

  @Tag("slow")
  @Test
  void theAgentsCopySharesHoldsWithTheApplicationsAndWatchesThem() {
    String options = guarding(Locker.class, "nested") + ",watchdog=1h";
    Child app = start(locker().flags(PORTABLE, agent(options)));
    Child other = start(locker().flags(PORTABLE));
    ask(app, "lock x");
    assertThat(ask(app, "nested x")).isEqualTo("3");
    Eventually.until(
        "the MBean names the holder",
        () -> ask(app, "attribute x HolderPid").equals(Long.toString(app.pid())));
    assertThat(ask(other, "tryLock x 0")).isEqualTo("false");

    ask(other, "read y");
    other.send("lock x");
    app.send("lock y");

    app.await("shmlock: deadlock");
    assertThat(app.await("\t") + app.await("\t"))
        .contains("holds " + file("x"), other.pid() + " reads " + file("y"));
  }
}

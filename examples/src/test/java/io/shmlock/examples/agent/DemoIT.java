package io.shmlock.examples.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Child;
import io.shmlock.harness.Children;
import io.shmlock.harness.Jvm;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs after packaging, since the agent works only as a jar. */
class DemoIT {
  @RegisterExtension final Children children = new Children();

  @Test
  void theJournalIsWholeUnderTheAgent() {
    Child demo = children.start(Jvm.running(Demo.class));

    demo.awaitSuccess();
    assertThat(demo.output()).doesNotContain("WARNING");
    assertThat(demo.lines()).last().isEqualTo("with the agent: 100000 of 100000 entries whole");
  }
}

package io.shmlock.examples.gateways;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Child;
import io.shmlock.harness.Children;
import io.shmlock.harness.Eventually;
import io.shmlock.harness.Jdk;
import io.shmlock.harness.Jvm;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class GatewayTest {
  @RegisterExtension final Children children = new Children();
  @TempDir Path directory;

  @Tag("slow")
  @Test
  void aWarmGatewayAllocatesNothing() {
    // Interpreted, so that escape analysis hides nothing and the JIT adds nothing.
    Child gateway = children.start(withChronicle(OrderFlow.class).args(1).flags("-Xint"));

    send(gateway, 2_000);

    assertThat(send(gateway, 2_000))
        .matches("[1-9]\\d* booked, [1-9]\\d* over limit, .*; 0 bytes allocated");
  }

  @Test
  void theAuditFindsAHalfBookedOrderThatNobodyRolledBack() {
    Child gateway = children.start(withChronicle(OrderFlow.class).args(1));
    gateway.send("100 hang 100");
    gateway.await("hanging");
    gateway.kill();

    Child audit = children.start(withChronicle(Audit.class));

    assertThat(audit.awaitExit()).isEqualTo(1);
    assertThat(audit.output())
        .contains("none has rolled back")
        .containsPattern("account \\d is -?\\d+ by the journal, but");
  }

  private static String send(Child gateway, int orders) {
    gateway.send(String.valueOf(orders));
    return gateway.await("with counts", line -> line.contains("booked"), Eventually.DEADLINE);
  }

  private Jvm withChronicle(Class<?> main) {
    return Jvm.running(main)
        .flags(Demo.chronicleFlags(Jdk.underTest().feature()).toArray(String[]::new))
        .args(directory);
  }
}

package io.shmlock.examples.gateways;

import io.shmlock.examples.stage.Actor;
import io.shmlock.examples.stage.Stage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Runs three gateways, kills one in the middle of an update, and audits what is left. */
public final class Demo {
  private static final int GATEWAYS = 3;
  private static final int ORDERS = 15_000;
  private static final int ORDERS_DURING_THE_HANG = 500;
  private static final int FIRST_JAVA_TO_WARN_OF_UNSAFE = 24;

  private Demo() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    try (Stage stage = Stage.open(chronicleFlags(Runtime.version().feature()))) {
      List<Actor> gateways = new ArrayList<>();
      for (int i = 1; i <= GATEWAYS; i++) {
        gateways.add(stage.start("gateway-" + i, OrderFlow.class, stage.directory(), i));
      }
      for (Actor gateway : gateways) {
        gateway.await("ready");
      }
      round("Warming up", gateways, ORDERS);

      Actor victim = gateways.remove(GATEWAYS - 1);
      System.out.println("\n== One gateway hangs inside the lock");
      victim.tell("hang " + ORDERS);
      victim.await("hanging");
      round("It is alive, so the others reject their orders", gateways, ORDERS_DURING_THE_HANG);
      victim.kill();
      round("kill -9: the next holder repairs the book", gateways, ORDERS);
      round("Business as usual", gateways, ORDERS);

      for (Actor gateway : gateways) {
        gateway.finish();
      }
      System.out.println("\n== Audit");
      stage.start("audit", Audit.class, stage.directory()).finish();
    }
  }

  /** What Chronicle Bytes needs on this release of Java. The lock needs none of it. */
  static List<String> chronicleFlags(int java) {
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "--add-opens=java.base/java.lang.reflect=ALL-UNNAMED",
                "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
                "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED"));
    if (java >= FIRST_JAVA_TO_WARN_OF_UNSAFE) {
      flags.add("--sun-misc-unsafe-memory-access=allow");
    }
    return flags;
  }

  private static void round(String title, List<Actor> gateways, int orders)
      throws IOException, InterruptedException {
    System.out.println("\n== " + title);
    for (Actor gateway : gateways) {
      gateway.tell(orders);
    }
    for (Actor gateway : gateways) {
      gateway.await("latency");
    }
  }
}

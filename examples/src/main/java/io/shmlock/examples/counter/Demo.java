package io.shmlock.examples.counter;

import io.shmlock.examples.stage.Actor;
import io.shmlock.examples.stage.Stage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** Runs several {@link Counter}s at once, and checks that no addition was lost. */
public final class Demo {
  private static final int JVMS = 3;
  private static final int TIMES = 2_000_000;

  private Demo() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    try (Stage stage = Stage.open(List.of())) {
      List<Actor> counters = new ArrayList<>();
      for (int i = 1; i <= JVMS; i++) {
        counters.add(stage.start("counter-" + i, Counter.class, stage.directory(), TIMES));
      }
      for (Actor counter : counters) {
        counter.finish();
      }
      long total =
          ByteBuffer.wrap(Files.readAllBytes(stage.directory().resolve("counter"))).getLong();
      System.out.println(JVMS + " JVMs x " + TIMES + " = " + total);
      if (total != (long) JVMS * TIMES) {
        throw new IllegalStateException("additions were lost");
      }
    }
  }
}

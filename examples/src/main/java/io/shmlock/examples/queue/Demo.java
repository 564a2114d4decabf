package io.shmlock.examples.queue;

import io.shmlock.examples.stage.Actor;
import io.shmlock.examples.stage.Stage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Runs producers and consumers on one {@link SharedQueue}, and compares their sums. */
public final class Demo {
  private static final int PAIRS = 2;
  private static final long COUNT = 10_000;

  private Demo() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    try (Stage stage = Stage.open(List.of())) {
      List<Actor> producers = new ArrayList<>();
      List<Actor> consumers = new ArrayList<>();
      for (int i = 1; i <= PAIRS; i++) {
        producers.add(stage.start("producer-" + i, Producer.class, stage.directory(), COUNT));
        consumers.add(stage.start("consumer-" + i, Consumer.class, stage.directory(), COUNT));
      }
      for (Actor producer : producers) {
        producer.finish();
      }
      long taken = 0;
      for (Actor consumer : consumers) {
        String report = consumer.await("took ");
        taken += Long.parseLong(report.substring(report.lastIndexOf(' ') + 1));
        consumer.finish();
      }
      long put = PAIRS * COUNT * (COUNT + 1) / 2;
      System.out.println("sum put " + put + ", sum taken " + taken);
      if (put != taken) {
        throw new IllegalStateException("numbers were lost or taken twice");
      }
    }
  }
}

package io.shmlock.examples.agent;

import io.shmlock.examples.stage.Actor;
import io.shmlock.examples.stage.Stage;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Runs two {@link Journal}s on one file, first as they are and then with the agent. */
public final class Demo {
  private static final List<String> WRITERS = List.of("left", "right");
  private static final int ENTRIES = 50_000;
  private static final int TOTAL = WRITERS.size() * ENTRIES;

  private Demo() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    try (Stage plain = Stage.open(List.of())) {
      System.out.println("without the agent: " + write(plain) + " of " + TOTAL + " entries whole");

      String flag =
          "-javaagent:"
              + agentJar()
              + "=guard=io.shmlock.examples.agent.Journal#append,file="
              + plain.directory().resolve("journal.lock");
      System.out.println("java " + flag + " ...");
      try (Stage guarded = Stage.open(List.of(flag))) {
        long whole = write(guarded);
        System.out.println("with the agent: " + whole + " of " + TOTAL + " entries whole");
        if (whole != TOTAL) {
          throw new IllegalStateException("entries were lost");
        }
      }
    }
  }

  /** Returns how many of the entries that were written can be read back. */
  private static long write(Stage stage) throws IOException, InterruptedException {
    Path journal = stage.directory().resolve("journal");
    List<Actor> writers = new ArrayList<>();
    for (String name : WRITERS) {
      writers.add(stage.start(name, Journal.class, journal, name, ENTRIES));
    }
    for (Actor writer : writers) {
      writer.await("ready");
    }
    for (Actor writer : writers) {
      writer.tell("go");
    }
    for (Actor writer : writers) {
      writer.finish();
    }
    Set<String> lines = new HashSet<>(Files.readAllLines(journal));
    return WRITERS.stream()
        .flatMap(name -> IntStream.range(0, ENTRIES).mapToObj(i -> name + " " + i))
        .filter(lines::contains)
        .count();
  }

  private static String agentJar() {
    return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(entry -> entry.matches(".*/shmlock-agent[^/]*\\.jar"))
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("shmlock-agent.jar is not on the class path"));
  }
}

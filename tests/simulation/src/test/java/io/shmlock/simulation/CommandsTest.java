package io.shmlock.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;
import picocli.CommandLine;

class CommandsTest {
  private record Outcome(int status, String out, String err) {}

  @Tag("slow")
  @Test
  void theCommandThatAFailurePrintsReplaysIt() {
    Outcome found = run(new SimulateCommand(), "lock-search-2", "--mutation", "no-wake-up-of-head");
    String prefix = "Replay: bin/simulate ";
    String command =
        found.out().lines().filter(l -> l.startsWith(prefix)).findFirst().orElseThrow();

    Outcome replayed = run(new SimulateCommand(), command.substring(prefix.length()).split(" "));

    assertThat(found.status()).isEqualTo(1);
    assertThat(replayed.status()).isEqualTo(1);
    assertThat(replayed.out())
        .contains("CASes gate: ", "+sleeper -> free", "Gate.", "FAILED lock-search-2: deadlock");
  }

  @ParameterizedTest
  @CsvSource({
    "nonesuch, See --list",
    "--time 5, no time such as 90s",
    "--seed -1, --seed must be",
    "--mutation nonesuch, no-epoch-check",
    "tree- --replay pct-1, one check",
    "kill --replay pct-x, is no case",
    "kill --mutations, goes with no check"
  })
  void wrongUsageOfSimulateIsExplained(String arguments, String message) {
    Outcome outcome = run(new SimulateCommand(), arguments.split(" "));

    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains(message);
  }

  @ParameterizedTest
  @CsvSource({"--sizes 7777, from 2 to 7776", "--aborts 101, from 0 to 100", "--svg ., a file"})
  void wrongUsageOfRmrIsExplained(String arguments, String message) {
    Outcome outcome = run(new RmrCommand(), arguments.split(" "));

    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains(message);
  }

  @Tag("slow")
  @Test
  void rmrPrintsARowAndDrawsAPointForEachLockAndSchedule(@TempDir Path folder) throws Exception {
    Path svg = folder.resolve("chart.svg");

    Outcome outcome = run(new RmrCommand(), "--sizes", "2", "--aborts", "0", "--svg", "" + svg);

    assertThat(outcome.status()).isZero();
    assertThat(outcome.out().lines().filter(line -> line.matches(".* [0-9.]+ / \\d+ \\|")))
        .hasSize(10);
    Document chart = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(svg.toFile());
    assertThat(chart.getElementsByTagName("circle").getLength())
        .as("with the legend")
        .isEqualTo(15);
  }

  private static Outcome run(Object command, String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        new CommandLine(command)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(arguments);
    return new Outcome(status, out.toString(), err.toString());
  }
}

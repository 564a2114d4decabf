package io.shmlock.cli;

import static io.shmlock.cli.Outcome.shmlock;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonObject;
import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.DataRegion;
import io.shmlock.layout.Header;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Help.Ansi;

class ReportsTest extends LockFileTest {
  private static final String HOSTILE =
      "a\"b\\c\nd\033[2J" + (char) 0x9b + (char) 0x202e + "é日 %s @|red x|@ ${x}";

  @Test
  void hostileTextStaysTextInEveryOutput() throws IOException {
    file = directory.resolve("a\"b\n\033[2J.lock");
    try (SharedLock lock = holdWithHostileText()) {
      lock.condition(HOSTILE);
      for (String line :
          List.of(
              "inspect --tree",
              "inspect --json",
              "verify",
              "dump",
              "metrics",
              "repair --dry-run")) {
        Object[] args = Stream.concat(Stream.of(line.split(" ")), Stream.of(file)).toArray();
        Outcome outcome = shmlock(args);
        assertThat(outcome.out() + outcome.err())
            .as(line)
            .contains("u001b[2J")
            .doesNotContainPattern("[\\p{Cc}\\p{Cf}&&[^\n]]")
            .doesNotContain("c\nd", "\"b\n");
      }
      assertThat(shmlock("list", directory).success()).hasLineCount(2).doesNotContain("\033");
      assertThat(shmlock("dump", file).success()).contains("é日 %s @|red x|@ ${x}");

      JsonObject json = shmlock("inspect", "--json", file).json();
      assertThat(json.get("path").getAsString()).isEqualTo(file.toString());
      assertThat(json.getAsJsonObject("holder").get("label").getAsString()).isEqualTo(HOSTILE);
      lock.unlock();
    }
  }

  @Test
  void promtoolAcceptsTheMetrics() throws Exception {
    assumeTrue(
        new ProcessBuilder("sh", "-c", "command -v promtool").start().waitFor() == 0,
        "promtool is not installed");
    try (SharedLock lock = holdWithHostileText()) {
      Child promtool = children.start(new ProcessBuilder("promtool", "check", "metrics"));
      promtool.send(shmlock("metrics", file, directory.resolve("absent")).out());
      promtool.closeInput();
      promtool.awaitSuccess();
      lock.unlock();
    }
  }

  @Test
  void metricsCountEachFileOnceAndReportOneThatIsMissing() throws IOException {
    try (SharedLock lock = SharedLock.open(file)) {
      for (int i = 0; i < 3; i++) {
        lock.lock();
        lock.unlock();
      }
    }
    Path absent = directory.resolve("absent");
    Outcome outcome = shmlock("metrics", file, absent, file);

    outcome.failure(ExitCode.UNUSABLE);
    assertThat(outcome.out().lines())
        .doesNotHaveDuplicates()
        .contains(
            "shmlock_up{path=\"" + absent + "\"} 0",
            "shmlock_state{path=\"" + file + "\",state=\"free\"} 1",
            "shmlock_acquisitions_total{path=\"" + file + "\"} 3");
  }

  @Test
  void listKnowsLockFilesByTheirContents() throws Exception {
    shmlock("create", directory.resolve("plain")).success();
    shmlock("create", file).success();
    poke(Header.CAPACITY, 0);
    Files.writeString(directory.resolve("other.lock"), "not ours");
    Files.createFile(directory.resolve("empty.lock"));
    Files.createDirectory(directory.resolve("directory.lock"));
    Files.createSymbolicLink(directory.resolve("dangling.lock"), Path.of("nowhere"));
    children.start(new ProcessBuilder("mkfifo", directory + "/pipe.lock")).awaitSuccess();

    assertThat(shmlock("list", directory).success().lines().map(row -> row.replaceAll(" +", " ")))
        .containsExactly(
            "FILE STATE MEMBERS WAITERS HELD PID KIND READERS LABEL",
            "plain free 0/64 0 - - lock 0 -",
            "test.lock damaged - - - - - - -");
    assertThat(shmlock("list", "--json", directory).json().getAsJsonArray("locks")).hasSize(2);
    assertThat(shmlock("list", file).failure(ExitCode.UNUSABLE)).contains("not a directory");
    assertThat(shmlock("list", directory.resolve("pipe.lock")).failure(ExitCode.UNUSABLE))
        .contains("not a directory");
  }

  @Test
  void aDataFileThatNobodyCanOpenIsDamagedInEveryReport() throws IOException {
    shmlock("create", file, "--size", 4096).success();
    poke(Files.size(file) - DataRegion.TRAILER_LENGTH + DataRegion.MAGIC, 0);

    assertThat(shmlock("list", directory).success()).containsPattern("test.lock +damaged");
    assertThat(shmlock("metrics", file).success().lines())
        .contains("shmlock_state{path=\"" + file + "\",state=\"damaged\"} 1");
  }

  @Test
  void dumpStopsWritingOnceItsOutputHasFailed() {
    shmlock("create", file, "--keys", 1000).success();
    AtomicInteger writes = new AtomicInteger();
    Writer closedPipe =
        new StringWriter() {
          @Override
          public void write(String text, int from, int length) {
            writes.incrementAndGet();
          }
        };
    PrintWriter failing =
        new PrintWriter(closedPipe) {
          @Override
          public boolean checkError() {
            return true;
          }
        };

    Shmlock.execute(failing, failing, Ansi.OFF, "dump", "--all", file.toString());
    assertThat(writes.get()).as("of over 40,000 fields").isBetween(1, 2000);
  }

  @Test
  void theFileCanBeRebuiltFromItsDump() throws IOException {
    try (SharedLock lock = holdWithHostileText()) {
      lock.condition("filled");
      lock.unlock();
    }
    poke(Header.ADMITTED + Long.BYTES, 7);
    byte[] original = Files.readAllBytes(file);
    String dump = shmlock("dump", file).success();

    byte[] rebuilt = new byte[original.length];
    for (String line : dump.lines().filter(each -> !each.startsWith("#")).toList()) {
      String[] parts = line.replaceFirst(" *#.*", "").split(" ", 2);
      byte[] bytes = HexFormat.ofDelimiter(" ").parseHex(parts[1].strip());
      System.arraycopy(bytes, 0, rebuilt, Integer.parseInt(parts[0], 16), bytes.length);
    }
    assertThat(rebuilt).isEqualTo(original);
    assertThat(dump)
        .contains("header gate: free", "member 0 acquisitions: 1", "name: \"filled\"")
        .containsOnlyOnce("reserved, but not zero");
    assertThat(shmlock("dump", "--all", file).success()).contains("node 3.0 counter: 0");
  }

  @Test
  void watchPrintsALineWithRatesForEachInterval() {
    Child busy = children.start(Actor.jvm(file, "busy"));
    busy.send("churn");
    busy.await("churning");

    Eventually.until(
        "watch has seen acquisitions",
        () -> {
          String lines = shmlock("watch", file, "-i", "20ms", "--count", 3).success();
          assertThat(lines).hasLineCount(3).doesNotContain("\033").contains(" members=1 ");
          return lines.matches("(?s).* acquisitions/s=[1-9].*");
        });
  }

  private SharedLock holdWithHostileText() throws IOException {
    Thread.currentThread().setName(HOSTILE);
    SharedLock lock = SharedLock.open(file, LockOptions.defaults().withLabel(HOSTILE));
    lock.lock();
    return lock;
  }
}

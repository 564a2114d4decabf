package io.shmlock.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchTest {
  @TempDir Path checkout;
  @TempDir Path memory;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void aRunPrintsATableAndSaysWhatItLeftOutAndLeavesNoLockFile() {
    int code = bench("timeout --lock floor,pthread-c,release --rounds 1 --window 1");

    assertThat(code).as("%s", err).isZero();
    assertThat(out.toString())
        .containsPattern("50 µs timeout +\\| spin lock \\(the floor\\) +\\| +[\\d.]+ .?s")
        .contains("Left out: C mutex, timed, because there is no absent-cc to build it with")
        .contains("Left out: first release, timed, because there is no release.sh");
    assertThat(err.toString()).contains("[1/1] timeout");
    Path runs = checkout.resolve("tests/benchmarks/runs");
    assertThat(runs.resolve("latest/report.md")).content().contains("the floor");
    assertThat(runs).as("a filtered run is not saved").isDirectoryNotContaining("glob:**.json");
    assertThat(memory).isEmptyDirectory();
  }

  @Test
  void aWorkerThatCannotStartFailsTheRunWithItsOwnWords() {
    assertThat(bench("open -J-XX:+NoSuchFlag")).isEqualTo(Bench.FAILED);
    assertThat(err.toString()).contains("Unrecognized VM option 'NoSuchFlag'");
    assertThat(memory).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          saturate             | Choose from uncontended, deep-call
          --lock mutex         | no lock is named 'mutex'
          open --lock filelock | none of these cases measures filelock
          --jvms 2,65          | --jvms must be from 1 to 64, not 65
          --jvms 2x0           | the threads in --jvms must be from 1
          --jvms 2*4           | --jvms takes values such as 4 or 2x4, not '2*4'
          --work 170           | --work takes values such as 170/1700
          --rounds 0           | --rounds must be from 1
          --jdk /nowhere       | /nowhere is not the home of a JDK
          --jdk 998            | found no JDK 998
          --publish --quick    | --publish measures nothing
          """)
  void badUsageIsRefusedBeforeAnythingRuns(String arguments, String message) {
    assertThat(bench(arguments)).isEqualTo(Bench.BAD_USAGE);
    assertThat(err.toString()).contains(message);
    assertThat(checkout).isEmptyDirectory();
  }

  private int bench(String arguments) {
    return new Bench(checkout, memory, "absent-cc", new PrintWriter(out), new PrintWriter(err))
        .execute(arguments.split(" ", -1));
  }
}

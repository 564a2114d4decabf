package io.shmlock.bench.report;

import static io.shmlock.bench.locks.Contestant.FLOOR;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.report.Metric.P50;
import static io.shmlock.bench.report.Metric.P99;
import static io.shmlock.bench.report.Metric.TIME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.bench.cases.Case;
import io.shmlock.bench.report.Figures.Row;
import io.shmlock.bench.worker.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  private static final List<Case> CASES = Case.all();
  private static final Row OURS = new Row("1 thread", SHMLOCK);
  private static final String EARLIER = "2030-01-01T00:00:00Z";
  private static final String LATER = "2030-01-02T00:00:00Z";

  @TempDir Path directory;
  private Path page;
  private Path runs;

  @BeforeEach
  void copyTheRealPage() throws IOException {
    page = Files.copy(Path.of("../../docs/performance.md"), directory.resolve("performance.md"));
    runs = directory.resolve("runs");
  }

  @Test
  void aVerdictComparesTheMediansOfTheRounds() {
    Report met = new Report(List.of(uncontended(17, EARLIER, 14, 15, 90)));
    Report missed = new Report(List.of(uncontended(17, EARLIER, 1, 16, 17)));

    assertThat(met.verdicts(CASES)).contains("1.5×, met").doesNotContain("C mutex");
    assertThat(met.hasMiss(CASES)).isFalse();
    assertThat(missed.verdicts(CASES)).contains("1.6×, MISSED");
    assertThat(missed.hasMiss(CASES)).isTrue();
  }

  @Test
  void aPeerIsListedOnlyWhereItWins() {
    assertThat(new Report(List.of(uncontended(17, EARLIER, 14))).defeats(CASES))
        .containsPattern("uncontended .* spin lock .* 1.4×");
    assertThat(new Report(List.of(uncontended(17, EARLIER, 9))).defeats(CASES)).isEmpty();
  }

  @Test
  void percentilesKeepTheTailOfASingleRound() {
    Figures figures = new Figures();
    for (long value : new long[] {100, 200, 100}) {
      Histogram round = Reply.newHistogram();
      round.recordValueWithCount(value, 10);
      figures.pool(OURS, round);
    }

    assertThat(figures.median(OURS, P50)).isEqualTo(100);
    assertThat(figures.median(OURS, P99)).isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource({"NANOS, 999.7, 1 µs", "NANOS, 6.849, 6.85 ns", "PER_SECOND, 25e6, 25 M/s"})
  void aFigureHasThreeDigitsInAFittingUnit(Unit unit, double value, String text) {
    assertThat(unit.format(value)).isEqualTo(text);
  }

  @Test
  void publishingOneNewRunKeepsTheOtherResultsAndTheProse() throws Exception {
    uncontended(17, EARLIER, 11).saveIn(runs);
    uncontended(25, EARLIER, 12).saveIn(runs);
    new Page(page).publish(CASES, runs);
    Path otherRuns = directory.resolve("other");
    uncontended(25, LATER, 13).saveIn(otherRuns);

    new Page(page).publish(CASES, otherRuns);

    String published = Files.readString(page);
    assertThat(published).contains("1.1×, met", "1.3×, met", "## Method").doesNotContain("1.2×,");
    Path chart = directory.resolve("performance/uncontended.svg");
    assertThat(
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(chart.toFile())
                .getDocumentElement()
                .getTextContent())
        .contains("JDK 17", "11 ns", "JDK 25", "13 ns");
    new Page(page).publish(CASES, runs);
    assertThat(page).as("older runs replace nothing").hasContent(published);
  }

  @Test
  void aPageWithoutItsMarkersIsLeftAlone() throws IOException {
    uncontended(17, EARLIER, 11).saveIn(runs);
    Files.writeString(page, "prose");

    assertThatThrownBy(() -> new Page(page).publish(CASES, runs))
        .hasMessageContaining("<!-- begin targets -->");
    assertThat(page).hasContent("prose");
  }

  @Test
  void aDamagedResultIsNamed() throws IOException {
    Files.writeString(Files.createDirectory(runs).resolve("open-jdk17.json"), "{\"name\":");

    assertThatThrownBy(() -> new Page(page).publish(CASES, runs))
        .hasMessageContaining("open-jdk17.json is not a saved result");
  }

  private static Result uncontended(int jdk, String finished, double... rounds) {
    Figures figures = new Figures();
    for (double nanos : rounds) {
      figures.add(OURS, TIME, nanos);
      figures.add(OURS.with(FLOOR), TIME, 10);
    }
    Machine machine = new Machine(jdk, "Java " + jdk, "2 CPUs", "Linux");
    return new Result("uncontended", machine, finished, List.of(), figures);
  }
}

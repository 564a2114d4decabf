package io.shmlock.bench.report;

import static io.shmlock.bench.locks.Contestant.REENTRANT;
import static io.shmlock.bench.locks.Contestant.SHMLOCK;
import static io.shmlock.bench.report.Metric.TIME;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.bench.report.Figures.Row;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class FiguresTest {
  private final Figures figures = new Figures();
  private final Row row = new Row("turns", SHMLOCK);

  @Test
  void aMachineThatSlowsDownInTheMiddleRoundLeavesAPairedRatioTrue() {
    DoubleStream.of(60, 60, 300, 300, 300).forEach(time -> figures.add(row, TIME, time));
    assertThat(figures.pairedRatio(row, REENTRANT, TIME)).as("with no peer").isNaN();
    DoubleStream.of(80, 80, 80, 400, 400)
        .forEach(time -> figures.add(row.with(REENTRANT), TIME, time));

    assertThat(figures.ratio(row, REENTRANT, TIME)).isEqualTo(3.75);
    assertThat(figures.pairedRatio(row, REENTRANT, TIME)).isEqualTo(0.75);
  }
}

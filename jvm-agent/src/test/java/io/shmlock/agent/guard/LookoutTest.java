package io.shmlock.agent.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class LookoutTest {
  private record Look(long start, long end) {}

  @Test
  void noNumberOfAlertsKeepsItFromResting() {
    List<Look> looks = new CopyOnWriteArrayList<>();
    Lookout lookout =
        new Lookout(
            () -> {
              long start = System.nanoTime();
              while (System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(1)) {
                Thread.onSpinWait();
              }
              looks.add(new Look(start, System.nanoTime()));
            });

    while (looks.size() < 2) {
      lookout.alert();
      LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(100));
    }

    Look first = looks.get(0);
    long due = Lookout.REST_PER_LOOK * (first.end() - first.start());
    assertThat(looks.get(1).start() - first.end())
        .isGreaterThanOrEqualTo(Math.min(due, Lookout.LONGEST_REST_NANOS));
  }
}

package io.shmlock.agent.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LookoutTest {
  private record Look(long start, long end) {}

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noNumberOfAlertsKeepsItFromResting(boolean failing) {
    List<Look> looks = new CopyOnWriteArrayList<>();
    Lookout lookout =
        new Lookout(
            this,
            () -> {
              long start = System.nanoTime();
              while (System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(1)) {
                Thread.onSpinWait();
              }
              looks.add(new Look(start, System.nanoTime()));
              if (failing) {
                throw new OutOfMemoryError();
              }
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

  @Test
  void aLookRunsUnderTheMonitor() throws Exception {
    CompletableFuture<Boolean> hadMonitor = new CompletableFuture<>();
    new Lookout(this, () -> hadMonitor.complete(Thread.holdsLock(this))).alert();

    assertThat(hadMonitor.get()).isTrue();
  }
}

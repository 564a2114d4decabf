package io.shmlock.internal.waiting;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class WaitTest {
  private final HeapFile host = new HeapFile(2);
  private final Pace polling = new Pace(Rest.PARK, null, Tuning.SHARED_CORES, 0);
  private final Wait wait = new Wait(host).begin(polling, Wait.FOREVER);

  @Test
  void pollsGrowApartWhileOneThingIsAwaited() {
    wait.nextPollNanos();
    pass(Duration.ofMillis(8));

    assertThat(wait.nextPollNanos()).isEqualTo(Duration.ofMillis(1).toNanos());
  }

  @Test
  void aThreadThatStoodLongInLinePollsForItsTurnAsOftenAsANewcomer() {
    long ofNewcomer = wait.nextPollNanos();
    pass(Duration.ofSeconds(10));

    wait.renewSpins();
    pass(Duration.ofMillis(16));

    assertThat(wait.nextPollNanos()).isEqualTo(ofNewcomer);
    pass(Duration.ofMillis(8));
    assertThat(wait.nextPollNanos()).isEqualTo(Duration.ofMillis(1).toNanos());
  }

  private void pass(Duration time) {
    host.now += time.toNanos();
    assertThat(wait.shouldGiveUp()).isFalse();
  }
}

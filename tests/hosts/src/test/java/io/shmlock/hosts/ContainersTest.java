package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.KeyEntry;
import io.shmlock.layout.KeyRegion;
import io.shmlock.layout.file.LockFileView;
import io.shmlock.layout.os.ClockOffsets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ContainersTest extends HostFixture {
  private static final int PASSAGES = 2000;

  @Test
  void twoMembersThatAreBothPidOneExcludeEachOtherAndSeeADeathButInventNone() throws IOException {
    Remote first = container();
    Remote second = container();
    assertThat(first.does("open", file).ask("pid")).isEqualTo("1");
    assertThat(second.does("open", file).ask("pid")).isEqualTo("1");
    countTogether(first, second);

    first.does("lock");
    assertThat(second.says("try for", 200)).isFalse();
    assertThat(snapshot().counters().ownerDeaths()).isZero();
    assertThat(snapshot().members())
        .hasSize(2)
        .allMatch(member -> member.pid() == 1 && member.alive() && member.foreignPidNamespace());

    second.begin("lock");
    awaitQueue(1);
    first.child().kill();
    second.answer();
    assertThat(second.says("died")).isTrue();
    assertThat(snapshot().counters().ownerDeaths()).isOne();
  }

  @Test
  void theDeathOfATwinWithTheSameThreadIdsLeavesTheHolderAlone() {
    Remote holder = container();
    Remote twin = container();
    twin.does("open", file).does("lock").does("unlock").does("close");
    holder.does("open", file).does("lock"); // It gets the token that the twin had.
    twin.does("open", file);
    assertThat(twin.says("try")).isFalse();

    twin.child().kill();

    assertThat(snapshot().state()).isEqualTo(LockSnapshot.State.HELD);
    assertThat(holder.does("unlock").does("lock").says("died")).isFalse();
  }

  @Test
  void membersWhoseMonotonicClocksDifferStillTakeTurns() throws IOException {
    Remote ahead = start(puppet().prefix(unshare("--time", "--fork", "--monotonic=864000")));
    Remote usual = start();
    countTogether(ahead.does("open", file), usual.does("open", file));

    usual.does("lock");
    assertThat(ahead.says("try for", 100)).isFalse();
    assertThat(snapshot().counters().ownerDeaths()).isZero();
  }

  @Test
  void aKeyIsReservedOnTheMachinesClockFromAnotherTimeNamespace() throws IOException {
    Remote ahead = start(puppet().prefix(unshare("--time", "--fork", "--monotonic=864000")));
    start().does("open key", file).does("read");

    ahead.does("open key", file).begin("lock");

    try (LockFileView view = LockFileView.open(file)) {
      KeyRegion region = new KeyRegion(view.layout());
      Supplier<LongStream> pulses =
          () ->
              IntStream.range(0, region.entries())
                  .mapToLong(index -> view.words().get(KeyEntry.pulse(region.entry(index))))
                  .filter(pulse -> pulse != 0);
      Eventually.until("the writer reserves the key", () -> pulses.get().findAny().isPresent());
      long now = System.nanoTime() - ClockOffsets.of("self").monotonic().toNanos();
      assertThat(pulses.get().sum()).isCloseTo(now, within(TimeUnit.HOURS.toNanos(1)));
    }
  }

  @Test
  void aFileThatIsMountedIntoAContainerUnderAnotherNameIsTheSameLock() throws IOException {
    Path inside = Files.createFile(directory.resolve("inside.lock"));
    Files.createFile(file);
    Remote container =
        start(
            puppet()
                .prefix(unshare("--mount", "--propagation=private"))
                .prefix("sh", "-c", "mount --bind \"$0\" \"$1\" && shift && exec \"$@\"")
                .prefix(file.toString(), inside.toString()));
    container.does("open", inside).does("lock");

    try (SharedLock lock = SharedLock.open(file)) {
      assertThat(lock.tryLock()).isFalse();
    }
  }

  @Test
  void privateMountsAtOnePathAreSeparateLocksAndTheHostReachesEachThroughProc() throws IOException {
    Remote container = start(puppetWithTmpfs(directory, "size=1m"));
    container.does("open", file).does("lock");

    Path throughProc = Path.of("/proc/" + container.child().pid() + "/root" + file);
    try (SharedLock hosts = SharedLock.open(file);
        SharedLock containers = SharedLock.open(throughProc)) {
      assertThat(containers.tryLock()).isFalse();
      assertThat(hosts.tryLock()).isTrue();
      hosts.unlock();
    }
  }

  private Remote container() {
    return start(puppet().prefix(unshare("--pid", "--fork", "--mount-proc")));
  }

  private void countTogether(Remote first, Remote second) throws IOException {
    Path counter = Files.write(directory.resolve("counter"), new byte[Long.BYTES]);
    first.begin("count", counter, PASSAGES);
    second.begin("count", counter, PASSAGES);
    first.answer();
    second.answer();
    assertThat(ByteBuffer.wrap(Files.readAllBytes(counter)).getLong()).isEqualTo(2 * PASSAGES);
  }
}

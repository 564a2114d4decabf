package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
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

package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class OneJvmTest extends HostFixture {
  @Test
  void aHolderThatReadsAndBacksUpTheLockFileStillHolds() throws IOException {
    Path copy = directory.resolve("backup");
    Remote holder = holder().does("back up", copy);

    try (SharedLock lock = SharedLock.open(file)) {
      assertThat(lock.tryLock()).isFalse();
      assertThat(LockSnapshot.of(copy).state()).isEqualTo(LockSnapshot.State.HOLDER_DEAD);
      holder.does("unlock");
      assertThat(lock.tryLock()).isTrue();
      assertThat(lock.previousOwnerDied()).isFalse();
      lock.unlock();
    }
  }

  @Test
  void everySpellingOfThePathIsOneLockAndClosingOneHandleLeavesTheRestWhole() throws IOException {
    Remote other = start();
    try (SharedLock first = SharedLock.open(file)) {
      first.lock();
      other.does("open", file);
      for (Path spelling : otherSpellings()) {
        try (SharedLock second = SharedLock.open(spelling)) {
          assertThat(second.tryLock()).as("through " + spelling).isTrue();
          assertThat(first.getHoldCount()).isEqualTo(2);
          assertThat(snapshot().members()).hasSize(2);
          second.unlock();
        }
        assertThat(other.says("try")).as("after closing " + spelling).isFalse();
      }
      SharedLock last = SharedLock.open(otherSpellings().get(0));
      first.unlock();
      last.close();
      first.checkFile();
      assertThat(other.says("try")).isTrue();
      assertThat(other.says("died")).isFalse();
    }
  }

  private List<Path> otherSpellings() throws IOException {
    Path below = directory.resolve("below");
    if (!Files.exists(below)) {
      Files.createDirectory(below);
      Files.createSymbolicLink(below.resolve("soft"), Path.of("../orders.lock"));
      Files.createSymbolicLink(below.resolve("up"), directory);
      Files.createLink(below.resolve("hard"), file);
    }
    return List.of(
        below.resolve("soft"),
        below.resolve("hard"),
        below.resolve("up/orders.lock"),
        below.resolve("./../orders.lock"),
        Path.of("").toAbsolutePath().relativize(file));
  }
}

package io.shmlock.layout.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.file.LockFileException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class RebuildTest extends FileFixture {
  @Test
  void aRebuiltFileIsAFreeInconsistentLockInTheSameInodeWithABackupBesideIt() throws IOException {
    FileKey key;
    try (LockFile file = open()) {
      key = file.key();
    }
    setLength(5000);
    byte[] damaged = Files.readAllBytes(path);
    Path backup = directory.resolve("backup");

    try (RawFile raw = RawFile.openExclusive(path)) {
      raw.rebuild(CAPACITY, old -> assertThat(old.copyTo(backup)).isTrue());
      assertThat(raw.fault()).isEmpty();
    }

    assertThat(backup).hasBinaryContent(damaged);
    assertThat(Files.getPosixFilePermissions(backup)).isEqualTo(PRIVATE);
    try (LockFile file = open()) {
      assertThat(file.key()).isEqualTo(key);
      assertThat(file.words().get(Header.GATE))
          .isEqualTo(GateWord.free(file.fileId()) | GateWord.INCONSISTENT);
    }
  }

  @Test
  void aBackupOverwritesNothingAndFollowsNoLink() throws IOException {
    open().close();
    Path taken = Files.writeString(directory.resolve("taken"), "keep");
    Path link = Files.createSymbolicLink(directory.resolve("link"), Path.of("absent"));
    try (RawFile raw = RawFile.open(path)) {
      assertThat(raw.copyTo(taken)).isFalse();
      assertThat(raw.copyTo(link)).isFalse();
    }
    assertThat(taken).hasContent("keep");
    assertThat(directory.resolve("absent")).doesNotExist();
  }

  @Test
  void nothingIsWrittenIfTheBackupFailsOrTheFileWasOpenedForReading() throws IOException {
    open().close();
    byte[] before = Files.readAllBytes(path);
    try (RawFile raw = RawFile.openExclusive(path)) {
      assertThatIOException()
          .isThrownBy(() -> raw.rebuild(1, old -> old.copyTo(directory.resolve("no/backup"))));
    }
    try (RawFile raw = RawFile.open(path)) {
      assertThatIllegalStateException().isThrownBy(() -> raw.rebuild(1, old -> {}));
    }
    assertThat(path).hasBinaryContent(before);
  }

  @Test
  void aLiveMemberIsFoundAndForbidsARebuildThoughTheFileIsEmpty() throws IOException {
    try (LockFile member = open();
        RawFile raw = RawFile.open(path)) {
      assertThat(raw.hasLiveMembers()).isFalse();
      member.host().claim(CAPACITY - 1, 7);
      setLength(0);

      assertThat(raw.hasLiveMembers()).isTrue();
      assertFails(() -> RawFile.openExclusive(path), Reason.BUSY, "is in use");
      assertFails(this::open, Reason.SHORT, "while in use");
    }
    open().close();
  }

  @Test
  void oneWhoHasOpenedTheFileButNotYetJoinedForbidsARebuild() throws IOException {
    try (LockFile joining = open()) {
      assertFails(() -> RawFile.openExclusive(joining.path()), Reason.BUSY, "is in use");
    }
  }

  @Test
  void anOpenerThatRacesWithARebuildWaitsAndGetsTheNewLock() throws Exception {
    open().close();
    FutureTask<LockFile> opening = new FutureTask<>(this::open);
    try (RawFile raw = RawFile.openExclusive(path)) {
      Thread opener = new Thread(opening);
      opener.start();
      await()
          .pollInterval(Duration.ofMillis(1))
          .until(() -> opener.getState() == Thread.State.TIMED_WAITING);
      raw.rebuild(CAPACITY + 1, old -> {});
    }
    try (LockFile file = opening.get()) {
      assertThat(file.layout().capacity()).isEqualTo(CAPACITY + 1);
    }
  }
}

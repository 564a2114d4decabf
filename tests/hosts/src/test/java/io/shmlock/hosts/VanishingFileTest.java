package io.shmlock.hosts;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.shmlock.SharedLock;
import io.shmlock.SharedMemory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class VanishingFileTest extends HostFixture {
  enum Fate {
    DELETED,
    RENAMED,
    DELETED_AND_TOUCHED,
    REPLACED_BY_ITS_COPY,
    REPLACED_BY_ANOTHER_LOCK,
    DIRECTORY_DELETED_AND_MADE_AGAIN,
    DIRECTORY_RENAMED_AND_MADE_AGAIN,
    LINK_TO_THE_DIRECTORY_TURNED
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void aNewcomerIsRefusedAndMembersCanFindOutUntilTheOldLockIsGone(Fate fate) throws IOException {
    Path run = Files.createDirectory(directory.resolve("run"));
    Path current = Files.createSymbolicLink(directory.resolve("current"), Path.of("run"));
    file = (fate == Fate.LINK_TO_THE_DIRECTORY_TURNED ? current : run).resolve("orders.lock");
    Remote holder = holder().does("check");

    befall(fate);

    assertThatIOException()
        .isThrownBy(() -> SharedLock.open(file).close())
        .withMessageContainingAll(file.toString(), "while in use", "Stop");
    assertThat(holder.failsTo("check")).contains(file.toString(), "while in use");
    holder.does("unlock").does("lock");

    holder.child().kill();
    try (SharedLock lock = SharedLock.open(file)) {
      assertThat(lock.tryLock()).isTrue();
      lock.unlock();
    }
  }

  @Test
  void aSecondPathIsGuardedAndCheckedUntilItsLastHandleCloses() throws IOException {
    Path link = directory.resolve("link.lock");
    try (SharedLock direct = SharedLock.open(file)) {
      Files.createSymbolicLink(link, file);
      SharedLock first = SharedLock.open(link);
      try (SharedLock second = SharedLock.open(link)) {
        first.close();
        Files.delete(link);

        assertThatIOException()
            .isThrownBy(() -> SharedLock.open(link).close())
            .withMessageContaining("while in use");
        assertThatIOException().isThrownBy(second::checkFile).withMessageContaining("link.lock");
        direct.checkFile();
      }
      try (SharedLock another = SharedLock.open(link)) {
        another.checkFile();
      }
    }
  }

  @Test
  void aLinkThatFollowsARenamedFileGuardsItsNewName() throws IOException {
    Path link = directory.resolve("current.lock");
    Path renamed = directory.resolve("renamed.lock");
    SharedLock.open(file).close();
    try (SharedLock before = SharedLock.open(Files.createSymbolicLink(link, file.getFileName()))) {
      Files.move(file, renamed);
      Files.delete(link);
      try (SharedLock after =
          SharedLock.open(Files.createSymbolicLink(link, renamed.getFileName()))) {
        before.checkFile();
        after.checkFile();
        Files.delete(renamed);

        assertThatIOException()
            .isThrownBy(() -> SharedLock.open(renamed).close())
            .withMessageContaining("while in use");
      }
    }
  }

  @Test
  void dataThatWasMovedAndOpenedAgainCanBeForced() throws IOException {
    Path moved = directory.resolve("moved");
    try (SharedMemory before = SharedMemory.open(file, 64);
        SharedMemory after = SharedMemory.open(Files.move(file, moved), 64)) {
      after.force();
      assertThatIOException().isThrownBy(before::force).withMessageContaining("renamed");
    }
    Files.delete(moved);
    SharedMemory.open(moved, 64).close();
  }

  @Test
  void theMembersOfADeletedFileStillExcludeEachOtherAndSeeADeath() throws IOException {
    Remote holder = holder();
    try (SharedLock lock = SharedLock.open(file)) {
      Files.delete(file);

      assertThat(lock.tryLock()).isFalse();
      holder.child().kill();
      assertThat(lock.tryLock()).isTrue();
      assertThat(lock.previousOwnerDied()).isTrue();
      lock.unlock();
    }
  }

  @Test
  void aCleanerThatHonoursFlockFindsTheFileInUseUntilItIsClosed() {
    assumeThisWorks("flock(1)", "flock", "--version");
    Remote member = start().does("open", file);

    assertThat(succeeds("flock", "--nonblock", file.toString(), "true")).isFalse();
    member.does("close");
    assertThat(succeeds("flock", "--nonblock", file.toString(), "true")).isTrue();
  }

  private void befall(Fate fate) throws IOException {
    Path parent = file.getParent();
    Path spare = directory.resolve("spare");
    switch (fate) {
      case DELETED -> Files.delete(file);
      case RENAMED -> Files.move(file, spare);
      case DELETED_AND_TOUCHED -> Files.move(Files.createFile(spare), file, ATOMIC_MOVE);
      case REPLACED_BY_ITS_COPY -> Files.move(Files.copy(file, spare), file, ATOMIC_MOVE);
      case REPLACED_BY_ANOTHER_LOCK -> {
        SharedLock.open(spare).close();
        Files.move(spare, file, ATOMIC_MOVE);
      }
      case DIRECTORY_DELETED_AND_MADE_AGAIN -> {
        Files.delete(file);
        Files.delete(parent);
        Files.createDirectory(parent);
      }
      case DIRECTORY_RENAMED_AND_MADE_AGAIN -> {
        Files.move(parent, spare);
        Files.createDirectory(parent);
      }
      case LINK_TO_THE_DIRECTORY_TURNED -> {
        Files.delete(parent);
        Files.createSymbolicLink(parent, Files.createDirectory(spare));
      }
    }
  }
}

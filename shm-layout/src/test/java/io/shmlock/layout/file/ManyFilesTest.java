package io.shmlock.layout.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.file.LockFileException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManyFilesTest extends FileFixture {
  @Test
  void eachFileCostsTwoDescriptorsBeyondThoseOfItsDirectories() throws IOException {
    Path deep = Files.createDirectories(directory.resolve("a/b/c"));
    List<LockFile> files = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      files.add(LockFile.open(deep.resolve(i + ".lock"), CAPACITY, PRIVATE));
    }
    assertThat(descriptorsBelow(directory)).isEqualTo(2 * files.size() + 4);

    files.forEach(LockFile::close);
    assertThat(descriptorsBelow(directory)).isZero();
  }

  @Test
  void aNameIsGuardedUntilItsOwnLastCloseWhateverItsNeighboursDo() throws IOException {
    try (LockFile neighbour = LockFile.open(directory.resolve("other"), CAPACITY, PRIVATE)) {
      try (LockFile second = open()) {
        open().close();
        Files.delete(second.path());
        assertFails(this::open, Reason.DELETED_IN_USE, "deleted");
      }
      open().close();

      path = neighbour.path();
      Files.delete(path);
      assertFails(this::open, Reason.DELETED_IN_USE, "deleted");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"app/bin/../real", "app/link", "app/bin/up/real", "app/link/../real"})
  void theDirectPathIsGuardedWhateverWayTheHolderTook(String way) throws IOException {
    Path app = directory.resolve("app");
    path = Files.createDirectories(app.resolve("real")).resolve("x.lock");
    Files.createSymbolicLink(app.resolve("link"), Path.of("real"));
    Files.createSymbolicLink(
        Files.createDirectory(app.resolve("bin")).resolve("up"), Path.of(".."));
    try (LockFile holder = LockFile.open(directory.resolve(way + "/x.lock"), CAPACITY, PRIVATE)) {
      open().close();
      holder.checkInPlace();
      Files.move(app, directory.resolve("old"));
      Files.createDirectories(path.getParent());

      assertFails(this::open, Reason.DELETED_IN_USE, "deleted");
    }
    open().close();
    assertThat(descriptorsBelow(directory)).isZero();
  }

  @Test
  void aDescriptorLeadsToItsOwnFileOrToNone() throws IOException {
    try (LockFile first = open()) {
      path = linksBelow(first.path()).get(0);
      try (LockFile second = open()) {
        assertThat(second.key()).isEqualTo(first.key());
      }
      Files.delete(first.path());

      assertFails(this::open, Reason.MISSING, "was deleted");
      assertThat(directory).isEmptyDirectory();
    }
  }

  @Test
  void anAbandonedFileGoesOnlyIfItIsNewUnusedAndHasNoDeathToTell() throws IOException {
    open().abandon();
    assertThat(path).doesNotExist();

    LockFile made = open();
    try (LockFile inUse = open()) {
      made.abandon();
      inUse.checkInPlace();
    }
    open().abandon();
    assertThat(path).exists();

    Files.delete(path);
    LockFile marked = open();
    marked.words().getAndAdd(Header.GATE, GateWord.INCONSISTENT);
    marked.abandon();
    assertThat(path).exists();
  }
}

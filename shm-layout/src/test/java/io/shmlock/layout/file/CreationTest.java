package io.shmlock.layout.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.os.Descriptor;
import io.shmlock.layout.os.Flock;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CreationTest extends FileFixture {
  private static final int RACERS = 4;

  @ParameterizedTest
  @ValueSource(ints = {1, Layout.DEFAULT_CAPACITY, Layout.MAX_CAPACITY})
  void aNewFileIsAFreeLockOfTheCapacityAskedFor(int capacity) throws IOException {
    try (LockFile file = LockFile.open(path, capacity, PRIVATE)) {
      assertThat(file.layout().capacity()).isEqualTo(capacity);
      assertThat(file.words().get(Header.GATE)).isEqualTo(GateWord.free(file.fileId()));
      assertThat(path).hasSize(file.layout().length());
      assertThat(directory.toFile().list()).containsExactly("orders.lock");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rw-------", "rw-rw----", "rw-r--r--", "rw-rw-rw-"})
  void aNewFileHasExactlyThePermissionsAskedFor(String permissions) throws IOException {
    LockFile.open(path, 1, PosixFilePermissions.fromString(permissions)).close();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
        .isEqualTo(permissions);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a%20b", "%25%32%30", "new%0Aline", "%C3%BC", "%FF%FE", "%3F%23+"})
  void anyBytesServeAsAName(String escaped) throws IOException {
    path = Path.of(URI.create(directory.toUri() + escaped));
    try (LockFile file = open();
        Stream<Path> listed = Files.list(directory)) {
      file.checkInPlace();
      assertThat(listed).containsExactly(path);
    }
  }

  @ParameterizedTest(name = "touched first: {0}")
  @ValueSource(booleans = {false, true})
  void racingCreatorsAllGetTheSameFile(boolean touched) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(RACERS);
    try {
      for (int round = 0; round < 50; round++) {
        if (touched) {
          Files.createFile(path);
        }
        List<LockFile> files = race(pool);
        assertThat(files).extracting(LockFile::fileId).containsOnly(files.get(0).fileId());
        assertThat(files.get(0).words().get(Header.ALARM)).isEqualTo(RACERS);
        files.forEach(LockFile::close);
        assertThat(directory.toFile().list()).containsExactly("orders.lock");
        Files.delete(path);
      }
    } finally {
      pool.shutdownNow();
    }
  }

  /** The lengths that an initialiser, of this or a larger capacity, can have reached. */
  @ParameterizedTest
  @ValueSource(ints = {0, 4096, 8192, 69_632, 143_360, 1_000_000})
  void whatADeadInitialiserLeftIsFinished(int length) throws IOException {
    Files.write(path, HeaderPage.unfinished());
    setLength(length);

    try (LockFile file = open()) {
      file.checkInPlace();
      assertThat(path).hasSize(LENGTH);
    }
  }

  @Test
  void aFileCanBeMadeWithoutAnUnnamedOne() throws IOException {
    try (Place place = Place.of(path)) {
      Creation.createInPlace(place, Layout.of(CAPACITY), 0b110_000_000);
    }
    try (LockFileView view = LockFileView.open(path)) {
      assertThat(view.layout().capacity()).isEqualTo(CAPACITY);
    }
  }

  @Test
  void aNewFileIsNotTakenBackFromFlock() throws IOException {
    LockFile made = open();
    try (Descriptor other = Place.openExisting(path, false)) {
      assertThat(new Flock(other).tryShared()).isTrue();
      made.abandon();
      assertThat(path).exists();
    }
  }

  @Test
  void aNewFileIsNotTakenBackFromAnotherRoute() throws IOException {
    LockFile made = open();
    made.words().getAndAdd(Header.ROUTE, -1);
    made.abandon();
    assertThat(path).exists();
  }

  @Test
  void newDataIsNotTakenBackOnceAnyoneHasJoined() throws IOException {
    Layout layout = Layout.of(CAPACITY).with(Kind.DATA, 1);
    LockFile.open(path, layout, PRIVATE).abandon();
    assertThat(path).doesNotExist();

    LockFile made = LockFile.open(path, layout, PRIVATE);
    made.words().set(Header.SLOTS_USED, 1);
    made.abandon();
    assertThat(path).exists();
  }

  @Test
  void aNewFilesSuccessorIsNotTakenBack() throws IOException {
    LockFile made = open();
    made.close();
    Files.delete(path);
    open().close();
    made.abandon();
    assertThat(path).exists();
  }

  @Tag("slow")
  @Test
  void anOpenerGivesUpOnAnInitialiserThatHasStoppedAndLeavesItsFileAlone() throws IOException {
    Files.createFile(path);
    try (Descriptor initialiser = Place.openExisting(path, true)) {
      assertThat(Claims.tryUse(path, initialiser, true)).isTrue();
      assertFails(this::open, Reason.BUSY, "initialising");
      assertThat(path).isEmptyFile();
    }
  }

  @Test
  void anInterruptNeitherFailsOpeningNorIsLost() throws IOException {
    Thread.currentThread().interrupt();
    try (LockFile file = open()) {
      file.checkInPlace();
    }
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void openingAndFailingToOpenLeakNoDescriptor() throws IOException {
    Path foreign = Files.writeString(directory.resolve("foreign"), "text");
    Path sound = path;
    for (int i = 0; i < 3; i++) {
      path = sound;
      open().close();
      LockFileView.open(path).close();
      RawFile.openExclusive(path).close();
      path = foreign;
      assertFails(this::open, Reason.FOREIGN, "not a lock file");
      assertFails(() -> LockFileView.open(path), Reason.FOREIGN, "not a lock file");
      path = directory.resolve("absent/orders.lock");
      assertFails(this::open, Reason.MISSING, "absent does not exist");
    }
    assertThat(descriptorsBelow(directory)).isZero();
    assertThat(Files.readString(Path.of("/proc/self/maps"))).doesNotContain(directory.toString());
  }

  /**
   * Each racer asks for another capacity, and leaves a mark that a second initialiser would wipe.
   */
  private List<LockFile> race(ExecutorService pool) throws Exception {
    CyclicBarrier start = new CyclicBarrier(RACERS);
    List<Callable<LockFile>> racers =
        IntStream.rangeClosed(1, RACERS)
            .<Callable<LockFile>>mapToObj(
                capacity ->
                    () -> {
                      start.await();
                      LockFile file = LockFile.open(path, capacity, PRIVATE);
                      file.words().getAndAdd(Header.ALARM, 1);
                      return file;
                    })
            .toList();
    List<LockFile> files = new ArrayList<>();
    for (Future<LockFile> result : pool.invokeAll(racers)) {
      files.add(result.get());
    }
    return files;
  }
}

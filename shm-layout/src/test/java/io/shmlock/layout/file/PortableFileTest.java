package io.shmlock.layout.file;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.shmlock.layout.Bytes;
import io.shmlock.layout.ClaimRecord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.os.ProcessIdentity;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The portable back end within one JVM. Its process tests are in tests/hosts. */
class PortableFileTest extends FileFixture {
  private static final long NO_SUCH_PID = 0x7FFF_FFF0;
  private static final long FOR_EVER = TimeUnit.DAYS.toNanos(1);

  @Override
  LockFile open() throws IOException {
    return PortableOpening.open(path, Layout.of(CAPACITY), PRIVATE);
  }

  private Path side() {
    return SideFile.pathBeside(path);
  }

  @Test
  void aNewFileIsOfVersionTwoAndSaysThatItIsPortable() throws IOException {
    try (LockFile file = open()) {
      assertThat(file.words().get(Header.VERSION)).isEqualTo(2);
      assertThat(file.words().get(Header.REQUIRED_FEATURES)).isEqualTo(Header.FEATURE_PORTABLE);
    }
    assertThat(directory.toFile().list()).containsOnly("orders.lock", "orders.lock.members");
  }

  /** Leaving a lock begins with it, and must work on a full heap. */
  @Test
  void theLookForATruncationAllocatesNothing() throws IOException {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int rounds = 2_000;
    try (LockFile file = open()) {
      file.detachIfTruncated();
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int round = 0; round < rounds; round++) {
        file.detachIfTruncated();
      }
      // One object in each round would be sixteen times this.
      assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(rounds);
    }
  }

  @Test
  void aClaimCoversItsOwnIncarnationsUntilItsFileIsClosed() throws IOException {
    try (LockFile other = open();
        LockFileView view = LockFileView.open(path)) {
      try (LockFile member = open()) {
        assertThat(member.host().claim(1, 7)).isTrue();

        assertThat(other.host().claim(1, 9)).isFalse();
        assertThat(other.host().isAlive(1, 7)).isTrue();
        assertThat(other.host().isAlive(1, 6)).isFalse();
        assertThat(other.host().isAlive(0, 7)).isFalse();
        assertThat(view.isAlive(1, 8)).isTrue();
        assertThat(view.hasLiveMembers()).isTrue();
      }
      assertThat(other.host().isAlive(1, 7)).isFalse();
      assertThat(view.hasLiveMembers()).isFalse();
      assertThat(other.host().claim(1, 9)).isTrue();
    }
  }

  @Test
  void aFileLockAloneKeepsAMemberAlive() throws IOException {
    try (LockFile member = open();
        LockFile other = open()) {
      member.host().claim(0, 1);
      plant(member.words(), identity(NO_SUCH_PID, ProcessIdentity.current().namespace()));

      assertThat(other.host().isAlive(0, 1)).isTrue();
      assertThat(other.host().claim(0, 2)).isFalse();
    }
  }

  @Test
  void aProcessAloneKeepsAMemberAliveAndSoDoesAPidOfAnotherNamespace() throws IOException {
    ProcessIdentity self = ProcessIdentity.current();

    assertThat(livesWithoutFileLock(self)).isTrue();
    assertThat(livesWithoutFileLock(identity(NO_SUCH_PID, self.namespace() + 1))).isTrue();
    assertThat(livesWithoutFileLock(identity(NO_SUCH_PID, self.namespace()))).isFalse();
  }

  @Test
  void aPidThatHasGoneToAnotherProcessKeepsNobodyAlive() throws IOException {
    ProcessIdentity me = ProcessIdentity.current();

    assertThat(
            livesWithoutFileLock(
                new ProcessIdentity(
                    me.pid(), me.namespace(), me.start() - 1, me.clock(), me.boot())))
        .isFalse();
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "only Linux has boot ids and namespaces")
  void aStartCountsOnlyInItsOwnBootAndTimeNamespace() throws IOException {
    ProcessIdentity me = ProcessIdentity.current();
    ProcessIdentity beforeReboot =
        new ProcessIdentity(me.pid(), me.namespace(), me.start(), me.clock(), me.boot() + 1);
    ProcessIdentity shifted =
        new ProcessIdentity(me.pid(), me.namespace(), me.start() + 1, me.clock() + 1, me.boot());

    assertThat(livesWithoutFileLock(beforeReboot)).isFalse();
    assertThat(livesWithoutFileLock(shifted)).isTrue();
  }

  @Test
  void aJoinerKeepsItsSlotOnlyWhileItLivesAndVouchesForNobody() throws IOException {
    ProcessIdentity me = ProcessIdentity.current();
    try (LockFile file = open()) {
      file.words().set(ClaimRecord.of(0), ClaimRecord.joiner(me.namespace(), me.pid(), 0));
      file.words().set(ClaimRecord.of(1), ClaimRecord.joiner(me.namespace(), NO_SUCH_PID, 0));

      assertThat(file.host().isAlive(0, 1)).isFalse();
      assertThat(file.host().claim(0, 1)).isFalse();
      assertThat(file.host().claim(1, 1)).isTrue();
    }
  }

  @Test
  void aDamagedRecordCostsNoSlot() throws IOException {
    try (LockFile file = open()) {
      for (int word = 0; word < ClaimRecord.LENGTH; word += Long.BYTES) {
        file.words().set(ClaimRecord.of(0) + word, 0x0123_4567_89AB_CDEFL);
      }
      assertThat(file.host().claim(0, 1)).isTrue();
    }
  }

  @Test
  void interruptsCloseNothingAndAreKept() throws Exception {
    Thread opener = Thread.currentThread();
    try (LockFile member = open()) {
      member.host().claim(0, 1);
      // Only the FileLock is left to vouch for it.
      member.words().set(ClaimRecord.of(0), ClaimRecord.UNCLAIMED);
      for (int round = 0; round < 50; round++) {
        Thread interrupter = new Thread(opener::interrupt);
        interrupter.start();
        try (LockFile other = open();
            LockFileView view = LockFileView.open(path)) {
          assertThat(other.host().claim(1, 1)).isTrue();
          other.checkInPlace();
          assertThat(view.isAlive(0, 1)).isTrue();
        }
        while (interrupter.isAlive()) {
          Thread.onSpinWait();
        }
        assertThat(round % 2 == 0 ? opener.isInterrupted() : Thread.interrupted()).isTrue();
      }
    }
  }

  @Test
  void anInterruptDuringAForceLeavesTheFileOpen() throws Exception {
    Layout layout = Layout.of(CAPACITY).with(Kind.DATA, 8);
    try (LockFile file = PortableOpening.open(path, layout, PRIVATE)) {
      for (int round = 0; round < 20; round++) {
        new Thread(Thread.currentThread()::interrupt).start();
        do {
          file.forceData(file.path());
        } while (!Thread.interrupted());
        file.checkInPlace();
      }
    }
  }

  @Test
  void aSleepEndsWithAChangeOfItsWordAndWithTheClosingOfItsFile() throws Exception {
    LockFile sleeper = open();
    try (LockFile waker = open()) {
      Host host = sleeper.host();
      CompletableFuture<Void> changed =
          CompletableFuture.runAsync(() -> host.sleep(Header.ALARM, 0, Host.EVERYONE, FOR_EVER));
      waker.words().set(Header.ALARM, 1);
      changed.get();

      CompletableFuture<Void> closed =
          CompletableFuture.runAsync(() -> host.sleep(Header.ALARM, 1, Host.EVERYONE, FOR_EVER));
      sleeper.close();
      closed.get();
    }
  }

  @Test
  void racingCreatorsAllGetOneFile() throws Exception {
    int racers = 4;
    ExecutorService pool = Executors.newFixedThreadPool(racers);
    try {
      for (int round = 0; round < 10; round++) {
        path = directory.resolve(round + ".lock");
        CyclicBarrier start = new CyclicBarrier(racers);
        Callable<Long> racer =
            () -> {
              start.await();
              try (LockFile file = open()) {
                return file.fileId();
              }
            };
        Set<Long> ids = new HashSet<>();
        for (Future<Long> id : pool.invokeAll(Collections.nCopies(racers, racer))) {
          ids.add(id.get());
        }
        assertThat(ids).hasSize(1);
      }
    } finally {
      pool.shutdownNow();
    }
  }

  @Test
  void whatAKilledCreatorLeavesIsInitialised() throws IOException {
    open().close();
    byte[] record = Files.readAllBytes(side());
    new HeapWords(record)
        .set(0, ClaimRecord.joiner(ProcessIdentity.current().namespace(), NO_SUCH_PID, 0));
    for (byte[] sideFile : List.of(new byte[0], record)) {
      for (byte[] lockFile : List.of(new byte[0], HeaderPage.unfinished())) {
        Files.write(side(), sideFile);
        Files.write(path, lockFile);
        try (LockFile file = open()) {
          assertThat(file.layout().capacity()).isEqualTo(CAPACITY);
        }
      }
    }
  }

  @Test
  void aCreatorThatHasLostItsFileLocksStillKeepsOthersOut() throws IOException {
    open().close();
    byte[] record = Files.readAllBytes(side());
    new Tenancy(new HeapWords(record), 0, 1).take();
    Files.write(side(), record);

    assertFails(() -> RawFile.openExclusive(path), Reason.BUSY, "is in use");
  }

  @Test
  void whatIsNoLockFileIsLeftAloneAndGetsNoSideFile() throws IOException {
    Files.writeString(path, "precious");

    assertFails(this::open, Reason.FOREIGN, "is not a lock file");
    assertThat(path).hasContent("precious");
    assertThat(side()).doesNotExist();
    path = directory;
    assertFails(this::open, Reason.FOREIGN, "is a directory");
    path = directory.resolve("none/orders.lock");
    assertFails(this::open, Reason.MISSING, "does not exist. Create it first");
  }

  @Test
  void aStrangerUnderTheSideFilesNameIsLeftAlone() throws IOException {
    Files.writeString(side(), "alice, bob");

    assertFails(this::open, Reason.FOREIGN, "orders.lock.members for its members");
    assertThat(side()).hasContent("alice, bob");
    assertThat(path).doesNotExist();
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Windows has no POSIX permissions")
  void bothFilesGetThePermissionsWhateverTheUmask() throws IOException {
    var shared = PosixFilePermissions.fromString("rw-rw-rw-");
    PortableOpening.open(path, Layout.of(CAPACITY), shared).close();

    assertThat(Files.getPosixFilePermissions(path)).isEqualTo(shared);
    assertThat(Files.getPosixFilePermissions(side())).isEqualTo(shared);
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Windows deletes no open file")
  void aNameInUseIsNotGivenToASecondLock() throws IOException {
    Path other = directory.resolve("other.lock");
    PortableOpening.open(other, Layout.of(CAPACITY), PRIVATE).close();
    try (LockFile member = open()) {
      Files.delete(path);
      assertFails(member::checkInPlace, Reason.DELETED_IN_USE, "deleted");
      assertFails(this::open, Reason.DELETED_IN_USE, "deleted or renamed");
      Files.createFile(path);
      assertFails(this::open, Reason.SHORT, "replaced by an empty file");
      Files.delete(path);
      Files.move(other, path);
      assertFails(member::checkInPlace, Reason.DELETED_IN_USE, "replaced");
      assertFails(this::open, Reason.DELETED_IN_USE, "replaced or overwritten");
    }
    open().close();
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Windows deletes no open file")
  void aMemberOutlivesItsSideFileAndIsSeenThroughLinks() throws IOException {
    try (LockFile member = open()) {
      member.host().claim(0, 1);
      Files.delete(side());
      List<Path> names = new ArrayList<>(List.of(path));
      names.add(Files.createLink(directory.resolve("hard"), path));
      names.add(Files.createSymbolicLink(directory.resolve("soft"), path));
      for (Path name : names) {
        path = name;
        try (LockFile other = open()) {
          assertThat(other.key()).isEqualTo(member.key());
          assertThat(other.host().isAlive(0, 1)).isTrue();
          assertThat(other.host().claim(0, 2)).isFalse();
        }
        assertFails(() -> RawFile.openExclusive(name), Reason.BUSY, "is in use");
      }
    }
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "it needs both back ends")
  void eachBackEndRefusesTheOthersFileAndLeavesItAlone() throws IOException {
    open().close();
    byte[] portable = Files.readAllBytes(path);
    assertFails(super::open, Reason.OTHER_PLATFORM, "with -Dshmlock.platform=portable");
    assertThat(path).hasBinaryContent(portable);

    path = directory.resolve("linux.lock");
    super.open().close();
    byte[] linux = Files.readAllBytes(path);
    assertFails(this::open, Reason.OTHER_PLATFORM, "made by the Linux back end");
    assertThat(path).hasBinaryContent(linux);
    assertThat(side()).doesNotExist();
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "it needs both back ends")
  void theLinuxBackEndRespectsPortableMembersWhoseFileIsWipedOrGone() throws IOException {
    try (LockFile member = open()) {
      member.host().claim(0, 1);
      edit(words -> words.set(Header.MAGIC, 0));
      assertFails(() -> RawFile.openExclusive(path), Reason.BUSY, "is in use");
      Files.delete(path);
      assertFails(super::open, Reason.DELETED_IN_USE, "deleted or renamed");
    }
    super.open().close();
  }

  @Test
  void aFileIsTakenOutOfUseOnlyWhileNobodyHasItOpen() throws IOException {
    LockFile user = open();
    assertFails(() -> RawFile.openExclusive(path), Reason.BUSY, "is in use");
    user.close();

    try (RawFile raw = RawFile.openExclusive(path)) {
      assertThat(raw.isPortable()).isTrue();
      assertThat(raw.fault()).isEmpty();
      assertFails(() -> RawFile.openExclusive(path), Reason.BUSY, "is in use");
    }
    LockFile.openExisting(path).close();
  }

  @Test
  void aDataFileCanBeDeletedOnceItIsClosed() throws IOException {
    LockFile file = PortableOpening.open(path, Layout.of(CAPACITY).with(Kind.DATA, 8), PRIVATE);
    file.data().putLong(0, 7);
    file.close();

    if (OS.LINUX.isCurrentOs()) {
      assertThat(Files.readString(Path.of("/proc/self/maps"))).doesNotContain(path.toString());
    }
    Files.delete(path);
    Files.delete(side());
    assertThat(file.data().getLong(0)).isZero();
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "the file stays until it is collected")
  void closingDataUnderAReaderCrashesNothing() throws Exception {
    Layout layout = Layout.of(CAPACITY).with(Kind.DATA, 1 << 20);
    byte[] copy = new byte[1 << 20];
    for (int round = 0; round < 5; round++) {
      LockFile file = PortableOpening.open(path, layout, PRIVATE);
      Bytes data = file.data();
      data.putLong(0, 7);
      file.forceData(file.path());
      CompletableFuture<Void> reading = new CompletableFuture<>();
      CompletableFuture<Void> reader =
          CompletableFuture.runAsync(
              () -> {
                do {
                  data.get(0, copy, 0, copy.length);
                  reading.complete(null);
                } while (copy[0] == 7);
              });
      reading.get();
      file.close();
      // An arena stops a reader that it closes under.
      Throwable failure = reader.handle((none, thrown) -> thrown).get();
      assertThat(failure == null || failure.getCause() instanceof IllegalStateException).isTrue();
      assertThat(data.getLong(0)).isZero();
    }
  }

  private boolean livesWithoutFileLock(ProcessIdentity process) throws IOException {
    try (LockFile file = open();
        LockFileView view = LockFileView.open(path)) {
      plant(file.words(), process);
      boolean alive = file.host().isAlive(0, 1);
      assertThat(view.isAlive(0, 1)).isEqualTo(alive);
      assertThat(view.hasLiveMembers()).isEqualTo(alive);
      assertThat(file.host().claim(0, 2)).isEqualTo(!alive);
      return alive;
    }
  }

  private static ProcessIdentity identity(long pid, long namespace) {
    ProcessIdentity me = ProcessIdentity.current();
    return new ProcessIdentity(pid, namespace, me.start(), me.clock(), me.boot());
  }

  /** Makes a process the tenant of slot 0. */
  private static void plant(Words words, ProcessIdentity tenant) {
    int record = ClaimRecord.of(0);
    long claim = ClaimRecord.tenant(1, 0);
    long process = ClaimRecord.pair(tenant.namespace(), tenant.pid());
    long clock = tenant.clock();
    words.set(record + ClaimRecord.CLAIM, claim);
    words.set(record + ClaimRecord.PROCESS, process);
    words.set(record + ClaimRecord.START, tenant.start());
    words.set(record + ClaimRecord.CLOCK, clock);
    words.set(record + ClaimRecord.BOOT, tenant.boot());
    words.set(
        record + ClaimRecord.CHECKSUM,
        ClaimRecord.checksum(claim, process, tenant.start(), clock, tenant.boot()));
  }
}

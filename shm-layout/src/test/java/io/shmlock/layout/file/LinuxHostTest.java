package io.shmlock.layout.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import io.shmlock.layout.Layout;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.os.Anchor;
import io.shmlock.layout.os.ChildProcess;
import io.shmlock.layout.os.Errno;
import io.shmlock.layout.os.Spawn;
import io.shmlock.layout.os.SystemCallException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class LinuxHostTest extends FileFixture {
  private static final int WORD = Header.ALARM;

  private LockFile mine;
  private LockFile theirs;
  private Host host;

  @BeforeEach
  void openTwice() throws IOException {
    mine = open();
    theirs = open();
    host = mine.host();
  }

  @AfterEach
  void closeBoth() {
    mine.close();
    theirs.close();
  }

  @Test
  void aClaimVouchesForItsOwnAndLaterIncarnationsOfOneSlotToEveryone() throws IOException {
    assertThat(host.claim(1, 5)).isTrue();

    try (LockFileView view = LockFileView.open(path)) {
      assertThat(view.isAlive(1, 5)).isTrue();
    }
    for (Host asker : List.of(host, theirs.host())) {
      assertThat(asker.isAlive(1, 4)).isFalse();
      assertThat(asker.isAlive(1, 5)).isTrue();
      assertThat(asker.isAlive(1, GateWord.MAX_INCARNATION)).isTrue();
      assertThat(asker.isAlive(0, GateWord.MAX_INCARNATION)).isFalse();
      assertThat(asker.isAlive(2, 0)).isFalse();
      assertThat(asker.claim(1, 6)).isFalse();
    }
  }

  @Test
  void aClaimEndsWhenItIsGivenUpOrItsOwnFileIsClosedAndNoSooner() throws IOException {
    int last = Layout.MAX_CAPACITY - 1;
    host.claim(0, 1);
    host.claim(last, GateWord.MAX_INCARNATION);
    open().close();
    assertThat(theirs.host().isAlive(0, 1)).isTrue();

    host.relinquish(0);
    assertThat(theirs.host().claim(0, 2)).isTrue();
    assertThat(theirs.host().claim(last, 1)).isFalse();
    mine.close();
    assertThat(theirs.host().claim(last, 1)).isTrue();
  }

  @Test
  void aSleepLastsItsTimeUnlessTheWordHasChanged() {
    long start = System.nanoTime();
    host.sleep(WORD, 0, Host.EVERYONE, MILLISECONDS.toNanos(30));
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(30));

    host.sleep(WORD, 1, Host.EVERYONE, Long.MAX_VALUE);
  }

  @Test
  void aWakeUpReachesTheSleepersOfItsMaskThroughAnotherMapping() throws InterruptedException {
    Thread first = new Thread(() -> host.sleep(WORD, 0, 1, MINUTES.toNanos(5)));
    Thread second = new Thread(() -> host.sleep(WORD, 0, 2, Long.MAX_VALUE));
    second.start();
    first.start();

    wakeUntilEnded(first, 1);
    assertThat(second.isAlive()).isTrue();
    wakeUntilEnded(second, Host.EVERYONE);
  }

  @Test
  void sleepingWakingAndProbingAllocateNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int rounds = 1000;
    long allocated = 0;
    for (int pass = 0; pass < 2; pass++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < rounds; i++) {
        host.sleep(WORD, 0, Host.EVERYONE, 1);
        host.sleep(WORD, 1, Host.EVERYONE, 1);
        host.wake(WORD, Host.EVERYONE);
        host.isAlive(0, 1);
        mine.detachIfTruncated();
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    // One object in each round would be sixteen times this. The JIT may resolve a constant.
    assertThat(allocated).isLessThan(rounds);
  }

  @Test
  void theKernelMarksTheBoundTokensOfAnEndedThreadAndNoOthers() throws Exception {
    int[] kept = {0, TokenRecord.COUNT / 2, TokenRecord.COUNT - 1};
    int givenBack = 1;
    assumeTokens(
        inNewThread(
            () -> {
              boolean bound = host.bindToken(kept[0]) && host.bindToken(givenBack);
              host.unbindToken(givenBack);
              return bound && host.bindToken(kept[1]) && host.bindToken(kept[2]);
            }));

    for (int token : kept) {
      await().until(() -> TokenRecord.saysDead(theirs.words().get(TokenRecord.futex(token))));
    }
    assertThat(TokenRecord.saysDead(theirs.words().get(TokenRecord.futex(givenBack)))).isFalse();
  }

  @Test
  void aTokenPassesFromThreadToThreadAndIsMarkedAtTheEndOfEachAndNoSooner() throws Exception {
    int token = TokenRecord.COUNT - 1;
    for (int round = 0; round < 300; round++) {
      assumeTokens(inNewThread(() -> host.bindToken(token) && !saysDead(token)));
      while (!saysDead(token)) {
        Thread.onSpinWait();
      }
      host.unbindToken(token);
    }
    assertThat(mappingsOfTheFile()).as("two of the whole file, and one window").isEqualTo(3);
    mine.close();
    assertThat(mappingsOfTheFile()).isEqualTo(1);
  }

  /** A thread of another PID namespace may have the same id, so the word keeps it here. */
  @Test
  void theEndOfAThreadLeavesAloneATokenThatAnotherThreadHasUnbound() throws Exception {
    CompletableFuture<Boolean> bound = new CompletableFuture<>();
    CompletableFuture<Boolean> unbound = new CompletableFuture<>();
    new Thread(
            () -> {
              bound.complete(host.bindToken(0) && host.bindToken(1));
              unbound.join();
            })
        .start();
    assumeTokens(bound.get());
    long threadId = mine.words().get(TokenRecord.futex(1));
    host.unbindToken(1);
    unbound.complete(true);

    await().until(() -> saysDead(0)); // The kernel comes to the older token last.
    assertThat(mine.words().get(TokenRecord.futex(1))).isEqualTo(threadId);
  }

  @Tag("slow")
  @Test
  void aTokenThatIsUnboundWhileItsThreadEndsIsNeverMarkedAfterwards() throws Exception {
    for (int round = 0; round < 1000; round++) {
      AtomicBoolean ending = new AtomicBoolean();
      FutureTask<Boolean> bound = new FutureTask<>(() -> host.bindToken(0) && host.bindToken(1));
      new Thread(
              () -> {
                bound.run();
                ending.set(true);
              })
          .start();
      while (!ending.get()) {
        Thread.onSpinWait();
      }
      assumeTokens(bound.get());
      long until = System.nanoTime() + round * 100L; // Across the time that an exit takes.
      while (System.nanoTime() - until < 0) {
        Thread.onSpinWait();
      }
      host.unbindToken(1);
      boolean markedBefore = saysDead(1);
      while (!saysDead(0)) {
        Thread.onSpinWait();
      }
      assertThat(saysDead(1)).isEqualTo(markedBefore);
    }
  }

  @Test
  void aThreadHasAtMost128TokensAndMayUseThoseAgainWithoutEnd() throws Exception {
    assumeTokens(host.bindToken(0));
    host.unbindToken(0);
    Callable<Boolean> bindMany =
        () -> {
          for (int token = 0; token < TokenRecord.COUNT; token++) {
            assertThat(host.bindToken(token)).isTrue();
          }
          try (LockFile other = LockFile.open(directory.resolve("other"), CAPACITY, PRIVATE)) {
            for (int token = 0; token < TokenRecord.COUNT; token++) {
              assertThat(other.host().bindToken(token)).isEqualTo(TokenRecord.COUNT + token < 128);
            }
          }
          for (int round = 0; round < 1000; round++) {
            assertThat(host.bindToken(round % TokenRecord.COUNT)).isTrue();
          }
          return true;
        };
    assertThat(inNewThread(bindMany)).isTrue();

    await().until(() -> IntStream.range(0, TokenRecord.COUNT).allMatch(this::saysDead));
  }

  @Test
  void allFilesTogetherHaveALimitOfTokensWhichIdleFilesDoNotUseUp() throws Exception {
    assumeTokens(host.bindToken(0));
    List<LockFile> files = new ArrayList<>();
    try {
      long bound = 0;
      while (files.size() * TokenRecord.COUNT <= Anchor.MOST) {
        files.add(open());
        bound += bindAllInNewThread(files.get(files.size() - 1).host());
      }
      assertThat(bound).isBetween(Anchor.MOST / 2L, Anchor.MOST - 1L);
      assertThat(bindAllInNewThread(theirs.host())).isZero();

      files.forEach(
          file -> IntStream.range(0, TokenRecord.COUNT).forEach(file.host()::unbindToken));

      assertThat(bindAllInNewThread(theirs.host())).isEqualTo(TokenRecord.COUNT);
    } finally {
      files.forEach(LockFile::close);
    }
  }

  private static long bindAllInNewThread(Host host) {
    return CompletableFuture.supplyAsync(
            () -> IntStream.range(0, TokenRecord.COUNT).filter(host::bindToken).count(),
            task -> new Thread(task).start())
        .join();
  }

  @Test
  void aTokenPutsNothingButAThreadIdInTheFile() throws Exception {
    byte[] expected = Files.readAllBytes(path);
    assumeTokens(host.bindToken(3));

    long threadId = mine.words().get(TokenRecord.futex(3));
    assertThat(Path.of("/proc/thread-self").toRealPath()).hasFileName(Long.toString(threadId));
    new HeapWords(expected).set(TokenRecord.futex(3), threadId);
    assertThat(path).hasBinaryContent(expected);
  }

  @Test
  void aFileThatOthersMayWriteGetsNoTokens() throws IOException {
    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-rw----"));
    try (LockFile shared = open()) {
      assertThat(shared.host().bindToken(0)).isFalse();
    }
  }

  @Test
  void aTruncatedFileIsCutOffAndThenReadsAsZerosForGood() throws IOException {
    assertThat(mine.detachIfTruncated()).isFalse();
    setLength(0);
    assertThatThrownBy(() -> host.wake(WORD, 1)).hasMessageContaining("truncated while in use");
    assertFails(mine::checkInPlace, Reason.SHORT, "truncated while in use");

    assertThat(mine.detachIfTruncated()).isTrue();
    assertThat(mine.words().get(Header.GATE)).isZero();
    setLength(LENGTH);
    assertThat(host.bindToken(0)).isFalse();
    assertThatThrownBy(mine::requireNoFault).isInstanceOf(UncheckedIOException.class);
    assertFails(mine::checkInPlace, Reason.SHORT, "truncated while in use");
  }

  @Test
  void aFailureWithAnotherCauseIsNotBlamedOnTruncation() {
    mine.blameTruncation(new InternalError("something else"));
    assertThat(Header.isIntact(mine.words(), mine.fileId())).isTrue();
  }

  @Test
  void anHeirGetsItsArgumentsByteForByteAndReportsHowItEnded() throws IOException {
    Path out = directory.resolve("out");
    String script = "printf '%s|%s' \"$1\" \"$ADDED\" > \"$0\"; exit 200";
    List<byte[]> command = bytes("sh", "-c", script, out.toString(), "\u00ff $x");
    Spawn spawn = new Spawn(command);
    spawn.environment().put("ADDED", "a=b");

    assertThat(mine.startHeir(spawn).waitFor()).isEqualTo(200);
    assertThat(Files.readString(out, ISO_8859_1)).isEqualTo("\u00ff $x|a=b");
  }

  @Test
  void closingEndsAClaimThatAnHeirStillHas() throws IOException {
    host.claim(0, 1);
    ChildProcess heir = mine.startHeir(new Spawn(bytes("sleep", "600")));
    try {
      assertThat(host.bindToken(0)).isFalse();
      mine.close();
      assertThat(theirs.host().isAlive(0, 1)).isFalse();
    } finally {
      heir.signal(9);
    }
    assertThat(heir.waitFor()).isEqualTo(128 + 9);
  }

  @Test
  void aScriptWithoutAnInterpreterRunsAndAMissingCommandFails() throws IOException {
    Path script = Files.writeString(directory.resolve("script"), "exit 7\n");
    Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwx------"));

    assertThat(mine.startHeir(new Spawn(bytes(script.toString()))).waitFor()).isEqualTo(7);
    assertThatThrownBy(() -> mine.startHeir(new Spawn(bytes(script + ".absent"))))
        .isInstanceOfSatisfying(
            SystemCallException.class, e -> assertThat(e.errno()).isEqualTo(Errno.ENOENT));
  }

  @Test
  void aMemberWithATokenCannotHaveAnHeir() {
    assumeTokens(host.bindToken(0));
    assertThatIllegalStateException().isThrownBy(() -> mine.startHeir(new Spawn(bytes("true"))));
  }

  private boolean saysDead(int token) {
    return TokenRecord.saysDead(theirs.words().get(TokenRecord.futex(token)));
  }

  private long mappingsOfTheFile() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/maps"), ISO_8859_1).stream()
        .filter(line -> line.endsWith(path.toString()))
        .count();
  }

  private static List<byte[]> bytes(String... words) {
    return Stream.of(words).map(word -> word.getBytes(ISO_8859_1)).toList();
  }

  /** On x86-64 with glibc there is no excuse. */
  private static void assumeTokens(boolean bound) {
    if (Files.exists(Path.of("/lib64/ld-linux-x86-64.so.2"))) {
      assertThat(bound).isTrue();
    }
    assumeTrue(bound, "needs glibc and pages of 4 KiB");
  }

  private static boolean inNewThread(Callable<Boolean> work) throws Exception {
    FutureTask<Boolean> task = new FutureTask<>(work);
    new Thread(task).start();
    return task.get();
  }

  private void wakeUntilEnded(Thread sleeper, int mask) throws InterruptedException {
    while (sleeper.isAlive()) {
      theirs.host().wake(WORD, mask);
      sleeper.join(1);
    }
  }
}

package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shmlock.LockSnapshot;
import io.shmlock.SharedLock;
import io.shmlock.harness.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A JVM that can load no more classes, or start no more threads. */
class ExhaustionTest extends HostFixture {
  private static final String TOKENS = "shmlock.tokens";

  /** Of each kind. The janitor goes round them in no set order. */
  private static final int LOCKS = 8;

  private static final long LONG_ENOUGH_TO_PARK_MILLIS = 30;

  private final String usualTokens = System.getProperty(TOKENS, "true");
  private final List<Lock> opened = new ArrayList<>();

  @AfterEach
  void closeAndRestore() throws Exception {
    System.setProperty(TOKENS, usualTokens);
    for (Lock lock : opened) {
      ((AutoCloseable) lock).close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenLocks", "Janitor", "Preload", "OpenLock", "Handle"})
  void aFirstOpenThatCannotLoadAClassLeavesTheFileUnused(String first) throws IOException {
    SharedLock.open(file).close();
    AtomicBoolean full = new AtomicBoolean();
    try (Deployment copy = new Deployment()) {
      copy.beforeEachLoad(
          name -> {
            if (full.get() || name.endsWith("." + first)) {
              full.set(true);
              throw new OutOfMemoryError("Metaspace");
            }
          });

      assertThatThrownBy(() -> copy.open(file)).hasRootCauseInstanceOf(OutOfMemoryError.class);
    }

    // Under a name that is still in use, a new file would be refused.
    Files.delete(file);
    try (SharedLock anew = SharedLock.open(file)) {
      assertThat(anew.snapshot().members()).hasSize(1);
    }
  }

  @Test
  void choresThatFailForSomeLocksDoNotKeepTheJanitorFromOthers() throws Exception {
    System.setProperty(TOKENS, "false");
    try (Deployment copy = new Deployment()) {
      // The janitor makes a blocker once a thread has parked.
      AtomicBoolean failed = new AtomicBoolean();
      copy.beforeEachLoad(
          name -> {
            if (name.endsWith(".Blocker") && Thread.currentThread().getName().endsWith("janitor")) {
              failed.set(true);
              throw new OutOfMemoryError("Metaspace");
            }
          });
      for (int i = 0; i < LOCKS; i++) {
        Lock awaited = open(copy, directory.resolve("awaited" + i));
        assertThat(awaited.tryLock()).isTrue();
        inNewThread(() -> awaited.tryLock(LONG_ENOUGH_TO_PARK_MILLIS, TimeUnit.MILLISECONDS));
        awaited.unlock();
      }
      Eventually.until("a chore has failed", failed::get);

      List<Path> left = new ArrayList<>();
      for (int i = 0; i < LOCKS; i++) {
        left.add(directory.resolve("left" + i));
        assertThat(inNewThread(open(copy, left.get(i))::tryLock)).isTrue();
      }

      Eventually.until(
          "the holders that have ended are evicted",
          () -> left.stream().allMatch(ExhaustionTest::isInconsistent));
      closeAndRestore();
    }
  }

  @Test
  void waitsThatCanStartNoRelayEndAndTryOnlyOnce() throws IOException {
    assumeThisWorks("prlimit", "prlimit", "--version");
    Remote holder = holder();
    Remote starved = start(puppet().flags("-Xss1g")).does("open", file);
    long pid = starved.child().pid();
    String pages = Files.readString(Path.of("/proc/" + pid + "/statm")).split(" ", -1)[0];
    long roomForAllButAStack = Long.parseLong(pages) * 4096 + (512L << 20);
    assertThat(succeeds("prlimit", "--pid=" + pid, "--as=" + roomForAllButAStack)).isTrue();

    long start = System.nanoTime();
    assertThat(starved.says("try for", 200)).isFalse();
    assertThat(starved.says("try for", 200)).isFalse();
    int pausesOver = (int) ((System.nanoTime() - start) / TimeUnit.SECONDS.toNanos(10));

    holder.does("unlock");
    assertThat(starved.says("try")).isTrue();
    assertThat(starved.child().lines())
        .filteredOn(line -> line.contains("EAGAIN"))
        .hasSizeBetween(1, 1 + pausesOver);
  }

  private Lock open(Deployment copy, Path path) throws ReflectiveOperationException {
    Lock lock = copy.open(path);
    opened.add(lock);
    return lock;
  }

  private static boolean inNewThread(Callable<Boolean> call) throws Exception {
    FutureTask<Boolean> task = new FutureTask<>(call);
    Thread thread = new Thread(task);
    thread.start();
    thread.join();
    return task.get();
  }

  private static boolean isInconsistent(Path path) {
    return snapshotOf(path).state() == LockSnapshot.State.INCONSISTENT;
  }
}

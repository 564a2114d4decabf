package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.shmlock.LockSnapshot.State;
import io.shmlock.internal.waiting.Tuning;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class LockTableTest extends KeyContract {
  private static final int RACES = 4000;

  /** On a busy machine each race can cost time slices, and fewer are run. */
  private static final Duration LONGEST_RACING = Duration.ofSeconds(5);

  private static final Duration LONG = Duration.ofDays(1);

  @Tag("slow")
  @Test
  void aTryGetsAnEndedHoldersKeyEvenIfARivalEvictsItFirst() throws Exception {
    AtomicInteger rounds = new AtomicInteger();
    Caller<Boolean> rival =
        Caller.start(
            () -> {
              for (int seen = 0; seen < RACES; Thread.onSpinWait()) {
                if (rounds.get() != seen) {
                  seen = rounds.get();
                  table.clearMarks();
                }
              }
              return true;
            });
    long end = System.nanoTime() + LONGEST_RACING.toNanos();
    try {
      for (int round = 1; round <= RACES && (round == 1 || System.nanoTime() - end < 0); round++) {
        endHolding(lock);
        rounds.set(round);
        for (int pause = 0; pause < round % 60; pause++) {
          Thread.onSpinWait();
        }
        assertThat(lock.tryLock()).isTrue();
        lock.unlock();
      }
    } finally {
      rounds.set(RACES);
      rival.result();
    }
  }

  @Test
  void stringsThatOtherEncodingsConfuseAreDifferentKeysAndAreShownAsGiven() throws Exception {
    List<String> keys =
        List.of("", "\0", "\0\0", "?", "\ud800", "\udc00", "\ufffd", "\u00e9\ud83d\udd11");
    for (String key : keys) {
      assertThat(isFreeForOthers(table.get(key))).isTrue();
      table.get(key).lock();
    }
    assertThat(table.snapshot().keys())
        .noneMatch(KeySnapshot::cut)
        .extracting(KeySnapshot::key)
        .containsExactlyInAnyOrderElementsOf(keys);
    table.unlockAll(keys);
  }

  @Test
  void aKeyHasAnyLengthAndIsCutOnlyForDisplay() throws Exception {
    String start = "x".repeat(93);
    String stem = start + "\ud83d\udd11".repeat(100_000);
    table.get(stem + "a").lock();
    assertThat(isFreeForOthers(table.get(stem + "b"))).isTrue();
    assertThat(isFreeForOthers(table.get(stem + "a"))).isFalse();
    KeySnapshot shown = table.snapshot().keys().get(0);
    assertThat(shown.key()).isEqualTo(start);
    assertThat(shown.cut()).isTrue();
    assertThat(table.get(stem + "a").snapshot().holder()).isPresent();
    table.get(stem + "a").unlock();
  }

  @Test
  void anEndedThreadFreesAllItsKeysAndEachMarkLastsUntilItIsCleared() throws Exception {
    endHolding(lock, lock, table.get("second"), table.get("read").readLock());
    assertThat(lock.isLocked()).isFalse();
    assertThat(isFreeForOthers(table.get("read"))).isTrue();
    churn();
    assertThat(table.get("read").previousOwnerDied()).isFalse();
    assertThat(holding(lock.readLock(), lock::previousOwnerDied)).isTrue();
    assertThat(holding(lock, lock::getHoldCount)).isOne();
    churn();

    lock.lock();
    assertThat(lock.previousOwnerDied()).isTrue();
    lock.markConsistent();
    assertThat(lock.previousOwnerDied()).isFalse();
    lock.unlock();
    assertThat(table.snapshot().keys())
        .extracting(key -> key.key() + " " + key.state())
        .containsExactly("second INCONSISTENT");
    assertThat(table.snapshot().file().counters().ownerDeaths()).isEqualTo(2);
  }

  @Test
  void theJanitorFreesTheKeysOfThreadsThatHadNoToken() throws Exception {
    CountDownLatch end = new CountDownLatch(1);
    CountDownLatch known = new CountDownLatch(150);
    for (long i = known.getCount(); i > 0; i--) {
      Caller.start(
          () -> {
            holding(lock.readLock(), () -> true);
            known.countDown();
            end.await();
            return true;
          });
    }
    known.await();
    endHolding(lock, table.get("read").readLock());
    Caller.eventually(
        () ->
            TableSnapshot.of(table.path()).keys().stream()
                .map(KeySnapshot::state)
                .toList()
                .equals(List.of(State.INCONSISTENT)));
    end.countDown();
  }

  @Test
  void aFullTableNamesItsLimitAndTheRemedyAndHarmsNothing() throws Exception {
    endHolding(table.get("marked"));
    table.get("read").readLock().lock();
    List<String> held = IntStream.range(2, LIMIT).mapToObj(i -> "held-" + i).toList();
    assertThat(table.lockAll(held, LONG)).isTrue();

    assertThatThrownBy(lock::lock)
        .isInstanceOf(KeyLimitException.class)
        .hasMessageContainingAll(table.path().toString(), LIMIT + " keys", "withKeyLimit");
    assertThatThrownBy(lock.readLock()::tryLock).isInstanceOf(KeyLimitException.class);
    assertThatThrownBy(() -> table.lockAll(List.of("held-2", "key"), LONG))
        .isInstanceOf(KeyLimitException.class);
    assertThat(table.get("held-2").getHoldCount()).isOne();
    assertThat(table.snapshot().keys()).hasSize(LIMIT);
    assertThat(isFreeForOthers(table.get("read").readLock())).isTrue();

    assertThat(table.clearMarks()).isOne();
    assertThat(isFreeForOthers(lock)).isTrue();
    table.unlockAll(held);
    table.get("read").readLock().unlock();
  }

  @Test
  void threadsThatWantOneKeyNeedOneEntry() throws Exception {
    LockOptions one = LockOptions.defaults().withKeyLimit(1);
    try (LockTable tiny = LockTable.open(directory.resolve("tiny"), one)) {
      for (int round = 0; round < 50; round++) {
        KeyLock key = tiny.get("round-" + round);
        Caller<Boolean> rival = Caller.start(() -> passesUnlessAMakerStalls(key));
        assertThat(passesUnlessAMakerStalls(key)).isTrue();
        assertThat(rival.result()).isTrue();
      }
    }
  }

  /** A table counts as full once the maker of its last entry has stood still for long. */
  private static boolean passesUnlessAMakerStalls(KeyLock key) throws Exception {
    long start = System.nanoTime();
    try {
      return holding(key, key::isLocked);
    } catch (KeyLimitException full) {
      return System.nanoTime() - start >= Tuning.SHARED_CORES.stallNanos();
    }
  }

  @Test
  void theDefaultTableHoldsItsKeysInEightMebibytesAndKeepsItsLimit() throws Exception {
    Path path = directory.resolve("default");
    try (LockTable large = LockTable.open(path);
        LockTable again = LockTable.open(path, LockOptions.defaults().withKeyLimit(5))) {
      List<String> keys = IntStream.range(0, large.keyLimit()).mapToObj(i -> "k" + i).toList();
      assertThat(again.lockAll(keys, LONG)).isTrue();
      assertThat(keys).hasSize(20_000);
      assertThatThrownBy(large.get("one more")::lock).isInstanceOf(KeyLimitException.class);
      assertThat(Files.size(path)).isLessThan(8 << 20);
      large.unlockAll(keys);
    }
  }

  @Test
  void aNewThreadLocksWhileAQueryReadsTheTable() throws Exception {
    boolean locked = table.handle.read(mapped -> isFreeForOthers(lock));

    assertThat(locked).isTrue();
  }

  @Test
  void anEndedThreadsKeysAreAllFreedWhicheverSideItHeld() throws Exception {
    KeyLock read = table.get("read");
    KeyLock last = table.get("last");
    endHolding(read.readLock(), read.readLock(), lock, lock.readLock(), last);

    assertThat(table.snapshot().keys())
        .extracting(KeySnapshot::key, KeySnapshot::state)
        .containsExactly(
            tuple("key", LockSnapshot.State.INCONSISTENT),
            tuple("last", LockSnapshot.State.INCONSISTENT));
  }

  @Test
  void theTableKeepsNoKeyThatItHasSeen() throws Exception {
    WeakReference<String> seen = passThrough(String.valueOf(System.nanoTime()));
    Caller.eventually(
        () -> {
          System.gc();
          return seen.get() == null;
        });
  }

  @Test
  void aLockThatIsKeptAllocatesNothing() {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    KeyReadLock read = lock.readLock();
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 5; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 1000; i++) {
        lock.lock();
        lock.unlock();
        read.lock();
        read.unlock();
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(least).isZero();
  }

  @Test
  void lockAllTakesEachKeyOnceOrNone() throws Exception {
    List<String> keys = List.of("z", "a", "key", "a");
    lock.lock();
    Caller<Integer> refused =
        Caller.start(
            () -> table.lockAll(keys, Duration.ofMillis(5)) ? -1 : table.get("a").getHoldCount());
    assertThat(refused.result()).isZero();
    Caller<Boolean> interrupted = waitingFor(lock, () -> table.lockAll(keys, LONG));
    interrupted.thread.interrupt();
    assertThatThrownBy(interrupted::result).isInstanceOf(InterruptedException.class);
    assertThat(table.snapshot().keys()).extracting(KeySnapshot::key).containsExactly("key");

    assertThat(table.lockAll(keys, Duration.ZERO)).isTrue();
    assertThatThrownBy(() -> table.unlockAll(List.of("a", "b", "z")))
        .isInstanceOf(IllegalMonitorStateException.class);
    assertThat(keys.stream().map(key -> table.get(key).getHoldCount())).containsExactly(1, 1, 2, 1);
    table.unlockAll(keys);
    lock.unlock();
    assertThat(table.lockAll(List.of(), Duration.ZERO)).isTrue();
    assertThatThrownBy(() -> table.lockAll(Arrays.asList("a", null), LONG))
        .isInstanceOf(NullPointerException.class);
    assertThat(table.snapshot().keys()).isEmpty();
  }

  @Test
  void lockAllDoesNotKeepKeysWhileAnotherStaysHeld() throws Exception {
    List<String> keys = List.of("a", "key");
    lock.lock();
    Caller<Boolean> both =
        waitingFor(
            lock,
            () -> {
              boolean taken = table.lockAll(keys, LONG);
              table.unlockAll(keys);
              return taken;
            });
    assertThat(holding(table.get("a"), () -> true)).isTrue();
    lock.unlock();
    assertThat(both.result()).isTrue();
  }

  @Test
  void callsOfLockAllInOppositeOrdersNeverDeadlock() throws Exception {
    int[] counter = {0};
    List<Caller<Boolean>> callers = new ArrayList<>();
    for (List<String> keys :
        List.of(List.of("a", "b"), List.of("b", "c", "a"), List.of("c", "b", "a"))) {
      callers.add(
          Caller.start(
              () -> {
                for (int i = 0; i < 2000 && table.lockAll(keys, LONG); i++) {
                  counter[0]++;
                  table.unlockAll(keys);
                }
                return true;
              }));
    }
    for (Caller<Boolean> caller : callers) {
      caller.result();
    }
    assertThat(counter[0]).isEqualTo(6000);
  }

  @Test
  void aSnapshotNamesTheHolderTheReadersAndTheWaiters() throws Exception {
    long pid = ProcessHandle.current().pid();
    lock.lock();
    table.get("read\n").readLock().lock();
    Caller<Boolean> waiter = waitingFor(lock, () -> holding(lock, () -> true));

    List<KeySnapshot> keys = TableSnapshot.of(table.path()).keys();
    assertThat(keys.get(0).holder().orElseThrow().threadId())
        .isEqualTo(Thread.currentThread().getId());
    assertThat(keys.get(0).waiters().get(0).firstThreadId()).isEqualTo(waiter.thread.getId());
    assertThat(lock.toString()).endsWith(" of pid " + pid + ", 1 waiting]");
    assertThat(keys.get(1)).hasToString("KeySnapshot[key \"read?\", read by pid " + pid + "]");
    assertThat(table.get("unused").snapshot().summary()).isEqualTo("free");

    lock.unlock();
    table.get("read\n").readLock().unlock();
    waiter.result();
  }

  @Test
  void aFileOfAnotherKindAndOptionsThatCannotApplyAreRefused() throws Exception {
    Path plain = directory.resolve("plain");
    SharedLock.open(plain).close();
    assertThatThrownBy(() -> LockTable.open(plain)).hasMessageContaining("SharedLock.open");
    assertThatThrownBy(() -> TableSnapshot.of(plain)).isInstanceOf(IOException.class);
    assertThatThrownBy(() -> SharedLock.open(table.path())).hasMessageContaining("LockTable.open");

    Path absent = directory.resolve("absent");
    LockOptions defaults = LockOptions.defaults();
    assertThatThrownBy(() -> defaults.withKeyLimit(0)).hasMessageContaining("1 to 1000000");
    assertThatThrownBy(() -> defaults.withKeyLimit(1_000_001)).hasMessageContaining("1000001");
    assertThatThrownBy(
            () -> LockTable.open(absent, defaults.withOwnerDeathHandler(SharedLock::close)))
        .hasMessageContaining("previousOwnerDied");
    assertThat(absent).doesNotExist();
  }

  private WeakReference<String> passThrough(String key) throws Exception {
    holding(table.get(key), () -> holding(table.get(key).readLock(), () -> true));
    assertThat(table.lockAll(List.of(key), LONG)).isTrue();
    table.unlockAll(List.of(key));
    return new WeakReference<>(key);
  }
}

package io.shmlock.cli;

import static io.shmlock.cli.Outcome.shmlock;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.shmlock.KeyLock;
import io.shmlock.KeySnapshot;
import io.shmlock.LockTable;
import io.shmlock.TableSnapshot;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.Header;
import io.shmlock.layout.KeyEntry;
import io.shmlock.layout.KeyRegion;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest extends LockFileTest {
  private static final Layout LAYOUT = Layout.of(9).with(Kind.KEYS, 4);
  private static final String LONG = "k".repeat(KeyEntry.TEXT_BYTES);
  private static final String HOSTILE =
      "a\"b\\c\nd\0\033[2J" + (char) 0x9b + (char) 0x202e + (char) 0xd800 + "é日 %s @|red x|@";

  @BeforeEach
  void create() {
    assertThat(shmlock("create", file, "--capacity", 9, "--keys", 4).success())
        .contains("created with room for 4 keys");
  }

  @Test
  void aKeyIsNotTakenForAnotherThatBeginsLikeIt() throws IOException {
    try (LockTable table = LockTable.open(file)) {
      assertThat(table.get(LONG + "a").tryLock()).isTrue();

      assertThat(
              each(shmlock("inspect", "--json", "--key", LONG + "a", file).json(), "keys", "key"))
          .containsExactly(LONG);
      assertThat(
              each(shmlock("inspect", "--json", "--key", LONG + "b", file).json(), "keys", "key"))
          .isEmpty();
      table.get(LONG + "a").unlock();
    }
  }

  @Test
  void aLookAtOneKeyStillTellsThatTheTableIsFull() throws IOException {
    try (LockTable table = LockTable.open(file)) {
      List<String> keys = List.of("a", "b", "c", "d");
      assertThat(keys).allMatch(key -> table.get(key).tryLock());

      assertThat(shmlock("inspect", "--key", "e", file).success())
          .contains("Keys: 4 in use of 4", "no other can be had")
          .doesNotContain("\"a\"");
      table.unlockAll(keys);
    }
  }

  @Test
  void eachKeyIsShownWithItsHolderAndWaitersAndStaysText() throws IOException {
    long pid = ProcessHandle.current().pid();
    try (LockTable table = LockTable.open(file)) {
      KeyLock held = table.get(HOSTILE);
      KeyLock read = table.get(LONG + "more");
      assertThat(held.tryLock() && read.readLock().tryLock()).isTrue();
      CompletableFuture<Void> waiter =
          CompletableFuture.runAsync(
              () -> {
                held.lock();
                held.unlock();
              });
      Eventually.until(
          "the wait is long", () -> each(inspect(), "warnings", "code").contains("long_hold"));

      assertThat(shmlock("inspect", file).success())
          .contains("Keys: 2 in use of 4, 1 held, 1 read, 0 marked")
          .containsPattern("held +" + pid + " thread \".*\" +" + pid + " for .*\"a\\\\\"b")
          .containsPattern("read +" + pid + " +- +\"k+\"\\.\\.\\.");
      JsonObject json = inspect();
      String whole = HOSTILE.replace((char) 0xd800, (char) 0xfffd);
      assertThat(each(json, "keys", "key")).containsExactly(whole, LONG);
      assertThat(each(json, "keys", "cut")).containsExactly("false", "true");
      assertDocumented(json);
      assertThat(each(shmlock("inspect", "--json", "--key", HOSTILE, file).json(), "keys", "key"))
          .containsExactly(whole);
      for (String line : List.of("inspect", "inspect --json", "dump")) {
        Object[] args = Stream.concat(Stream.of(line.split(" ")), Stream.of(file)).toArray();
        assertThat(shmlock(args).success())
            .as(line)
            .contains("u001b[2J", "u202e")
            .doesNotContainPattern("[\\p{Cc}\\p{Cf}\\p{Cs}&&[^\n]]")
            .doesNotContain("c\nd", "reserved, but");
      }
      String path = "{path=\"" + file + "\"}";
      assertThat(shmlock("metrics", file).success())
          .contains("keys_held" + path + " 1\n", "keys_read" + path + " 1\n")
          .contains("waiting_threads" + path + " 1\n")
          .doesNotContain("[2J", "kkk");
      assertThat(shmlock("list", directory).success()).containsPattern("held +1/9 +1 .* keys");
      assertThat(faults()).isEmpty();
      held.unlock();
      read.readLock().unlock();
      waiter.join();
    }
  }

  @Test
  void aDeadHoldersKeysAreFreedAndMarkedAndEachMarkCanBeCleared() throws IOException {
    Files.write(file, copyWhileHolding("a", "b", LONG + "1", LONG + "2"));

    assertThat(faults()).containsExactly("dead_holder");
    assertThat(inspect().get("state").getAsString()).isEqualTo("holder_dead");
    assertThat(shmlock("repair", file, "-n", "--mark-consistent").success())
        .contains("died with the key \"a\" and 3 more", "Would mark");
    shmlock("repair", file).success();
    assertThat(each(inspect(), "warnings", "code")).containsExactly("inconsistent", "keys_full");

    assertThat(clear("a").success()).contains("Marked 1 key consistent");
    assertThat(clear("a").success()).contains("nothing to repair");
    assertThat(clear(LONG + "1").success()).contains("Marked 1 key consistent");
    assertThat(marked()).containsExactly("b", LONG);
    try (LockTable table = LockTable.open(file)) {
      assertThat(table.get(LONG + "2").previousOwnerDied()).isTrue();
      assertThat(table.get("b").tryLock()).isTrue();
      assertThat(shmlock("repair", file, "--mark-consistent").failure(ExitCode.IN_USE))
          .contains("marked 1 key consistent, but the mark stays on the key \"b\"");
      table.get("b").unlock();
    }
    shmlock("repair", file, "--mark-consistent").success();
    assertThat(inspect().get("state").getAsString()).isEqualTo("free");
  }

  @ParameterizedTest
  @ValueSource(ints = {Header.REQUIRED_FEATURES, Header.CAPACITY, Header.EXTENT, Header.CHECKSUM})
  void aRebuildOfTheHeaderKeepsTheMarksAndAddsNone(int offset) throws IOException {
    Files.write(file, copyWhileHolding("a"));
    poke(offset, 0);

    assertThat(shmlock("repair", file).success()).contains("keep the marks of its keys");
    try (LockTable table = LockTable.open(file)) {
      assertThat(table.keyLimit()).isEqualTo(4);
      assertThat(table.get("a").previousOwnerDied()).isTrue();
      assertThat(table.get("b").previousOwnerDied()).isFalse();
    }
  }

  @Test
  void damageAmongTheKeysIsRebuiltOnlyAtRestAndThenEveryKeyIsTold() throws IOException {
    LockTable user = LockTable.open(file);
    try (user) {
      poke(KeyEntry.gate(new KeyRegion(LAYOUT).entry(1)), -1);
      assertThat(faults()).containsExactly("damaged_keys");
      shmlock("repair", file).failure(ExitCode.IN_USE);
    }

    assertThat(shmlock("repair", file).success()).contains("every key's holder is told");
    assertThat(inspect().get("everyKeyMarked").getAsBoolean()).isTrue();
    assertThat(shmlock("repair", file, "--mark-consistent").success()).contains("Marked every key");
    assertThat(inspect().get("state").getAsString()).isEqualTo("free");
  }

  @Test
  void aFileWithoutKeysRefusesTheOption() {
    Path plain = directory.resolve("plain");
    shmlock("create", plain).success();
    assertThat(shmlock("inspect", plain, "--key", "a").failure(ExitCode.UNUSABLE))
        .contains("has no keys");
    shmlock("repair", plain, "--mark-consistent", "--key", "a").failure(ExitCode.UNUSABLE);
    assertThat(shmlock("create", plain, "--keys", 4).failure(ExitCode.CANNOT_CREATE))
        .contains("Leave out");
  }

  @Tag("slow")
  @Test
  void noDamageCrashesACommandAndAfterRepairEveryKeyCanBeHad() throws IOException {
    byte[] original = copyWhileHolding("a", "b");
    KeyRegion region = new KeyRegion(LAYOUT);
    for (int seed = 0; seed < 150; seed++) {
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      int[] starts = {region.memberPage(0), region.bucket(0), region.entry(random.nextInt(4))};
      int cut = random.nextInt(8) == 0 ? random.nextInt(2 * Layout.PAGE) : 0;
      Files.write(file, original);
      for (int blows = 1 + random.nextInt(3); blows > 0; blows--) {
        long value = random.nextBoolean() ? random.nextInt(20) - 2 : random.nextLong();
        poke(starts[random.nextInt(3)] + random.nextInt(12) * Long.BYTES, value);
      }
      Files.write(file, Arrays.copyOf(Files.readAllBytes(file), original.length - cut));
      Files.deleteIfExists(Path.of(file + ".backup-1"));
      try {
        Outcome look = shmlock(List.of("inspect", "metrics", "dump").get(seed % 3), file);
        assertThat(look.code()).as(look.err()).isIn(ExitCode.OK, ExitCode.UNUSABLE);
        shmlock("repair", file, "--mark-consistent").success();
        assertThat(faults()).isEmpty();
        copyWhileHolding("a", "b", "c", "d");
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("seed " + seed, e);
      }
    }
  }

  /** In a copy, the holder reads as dead. */
  private byte[] copyWhileHolding(String... keys) throws IOException {
    try (LockTable table = LockTable.open(file)) {
      assertThat(keys).allMatch(key -> table.get(key).tryLock());
      byte[] copy = Files.readAllBytes(file);
      table.unlockAll(List.of(keys));
      return copy;
    }
  }

  private Outcome clear(String key) {
    return shmlock("repair", file, "--mark-consistent", "--key", key);
  }

  private Stream<String> marked() throws IOException {
    return TableSnapshot.of(file).keys().stream()
        .filter(KeySnapshot::inconsistent)
        .map(KeySnapshot::key);
  }
}

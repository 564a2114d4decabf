package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.shmlock.KeySnapshot;
import io.shmlock.TableSnapshot;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.os.Platform;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A table between real JVMs. */
class KeyProcessTest {
  private static final String TABLE = "table";
  private static final String TOKENS = "-Dshmlock.tokens=true";
  private static final String NO_TOKENS = "-Dshmlock.tokens=false";
  private static final String PORTABLE = "-Dshmlock.platform=portable";
  private static final int SMALL = 8;

  @RegisterExtension final Stage stage = new Stage();

  @ParameterizedTest
  @ValueSource(strings = {TOKENS, NO_TOKENS, PORTABLE})
  void aKilledProcessFreesAllItsKeysAndMarksThoseThatItWrote(String flag) {
    Peer victim = join(SMALL, flag);
    Peer survivor = join(SMALL, flag);
    victim.run(TABLE, "lockAll", "awaited", "forgotten");
    victim.thread("reader").run(TABLE, "read", "read");
    assertThat(survivor.ask(TABLE, "tryLock", "read")).isFalse();
    survivor.begin(TABLE, "lock", "awaited");
    KeySnapshot awaited = awaitWaiter();
    assertThat(awaited.holder().orElseThrow().member().pid()).isEqualTo(victim.pid());
    assertThat(awaited.waiters().get(0).member().pid()).isEqualTo(survivor.pid());

    victim.kill();

    survivor.finish();
    assertThat(survivor.ask(TABLE, "previousOwnerDied", "awaited")).isTrue();
    // It gets the victim's slot, and must not pass for a reader of the victim's keys.
    Peer heir = join(SMALL, flag);
    heir.run(TABLE, "read", "other");
    assertThat(survivor.ask(TABLE, "tryLock", "read")).isTrue();
    assertThat(survivor.ask(TABLE, "previousOwnerDied", "read")).isFalse();
    assertThat(heir.count(TABLE, "passEach", "passing", 100)).isEqualTo(100);
    assertThat(heir.ask(TABLE, "tryLock", "forgotten")).isTrue();
    assertThat(heir.ask(TABLE, "previousOwnerDied", "forgotten")).isTrue();
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {TOKENS, PORTABLE})
  void aProcessThatStopsWhileItMakesEntriesBlocksOnlyItsOwnKey(String flag) {
    Peer stopped = join(SMALL, flag);
    Peer other = join(SMALL, flag);
    stopped.run(TABLE, "lock", "held");
    stopped.begin(TABLE, "passEach", "own", Long.MAX_VALUE);
    Eventually.until("it makes entries", () -> keys().size() > 1);

    for (int round = 0; round < 20; round++) {
      stopped.stop();
      assertThat(other.count(TABLE, "passEach", "other", 100)).isEqualTo(100);
      assertThat(other.ask(TABLE, "tryLock", "held")).isFalse();
      stopped.resume();
    }
  }

  @Tag("slow")
  @Test
  void virtualThreadsOfTwoJvmsExcludeEachOtherAndOneThatEndsFreesItsKey() {
    List<Peer> peers = List.of(stage.startWithVirtualThreads(), stage.startWithVirtualThreads());
    peers.forEach(peer -> peer.run(TABLE, "open", 1000));
    Actor holder = peers.get(0).thread("virtual holder");
    holder.run(TABLE, "lock", "counter");
    peers.forEach(peer -> peer.begin(TABLE, "countInVirtualThreads", "counter", 3000));
    awaitWaiter();
    assertThat(stage.counter().value()).isZero();

    holder.end();

    peers.forEach(Peer::resultAsCount);
    assertThat(stage.counter().value()).isEqualTo(6000);
    assertThat(peers.get(1).ask(TABLE, "previousOwnerDied", "counter")).isTrue();
  }

  @Tag("slow")
  @Test
  void anUnlockOnAFullHeapLetsTheWaiterIn() {
    Peer starved = join(SMALL, "-Xmx16m");
    Peer waiter = join(SMALL, TOKENS);
    starved.run(TABLE, "lock", "key");
    waiter.begin(TABLE, "lock", "key");
    awaitWaiter();

    starved.run(TABLE, "unlockOnFullHeap", "key");

    waiter.finish();
    assertThat(waiter.ask(TABLE, "previousOwnerDied", "key")).isFalse();
  }

  @Test
  void theLastUnlockOfAClosedTableNeedsNoHeapOnLinux() {
    assumeFalse(Platform.isPortable());
    Peer starved = join(SMALL, "-Xmx16m");
    starved.run(TABLE, "lock", "key");

    starved.run(TABLE, "closeAndUnlockOnFullHeap", "key");

    assertThat(stage.snapshot().members()).isEmpty();
    assertThat(join(SMALL, TOKENS).ask(TABLE, "tryLock", "key")).isTrue();
  }

  @Tag("slow")
  @Test
  void aMillionKeysPassThroughASmallHeapAndAFileThatStaysAsItIs() throws IOException {
    Peer peer = join(20_000, "-Xmx16m");
    long size = Files.size(stage.lockFile());
    assertThat(peer.count(TABLE, "tryEach", "held", 10_000)).isEqualTo(10_000);

    assertThat(peer.count(TABLE, "passEach", "passing", 1_000_000)).isEqualTo(1_000_000);

    assertThat(stage.lockFile()).hasSize(size);
    assertThat(peer.thread("second").count(TABLE, "tryEach", "held", 10_000)).isZero();
  }

  @Tag("slow")
  @Test
  void theLargestTableHoldsAMillionKeysAndNoMore() {
    Peer holder = join(1_000_000, "-Xmx16m");
    Peer other = join(1_000_000, TOKENS);

    assertThat(holder.count(TABLE, "tryEach", "key", 1_000_000)).isEqualTo(1_000_000);

    assertThat(other.ask(TABLE, "tryLock", "key0")).isFalse();
    assertThat(other.call(TABLE, "lock", "one more")).contains("KeyLimitException", "1000000 keys");
    holder.run(TABLE, "unlock", "key500000");
    other.run(TABLE, "lock", "one more");
  }

  private Peer join(int keyLimit, String flag) {
    Peer peer = stage.start(jvm -> jvm.flags(flag));
    peer.run(TABLE, "open", keyLimit);
    return peer;
  }

  private KeySnapshot awaitWaiter() {
    Eventually.until("a thread waits for a key", () -> !awaitedKeys().isEmpty());
    return awaitedKeys().get(0);
  }

  private List<KeySnapshot> awaitedKeys() {
    return keys().stream().filter(key -> !key.waiters().isEmpty()).toList();
  }

  private List<KeySnapshot> keys() {
    try {
      return TableSnapshot.of(stage.lockFile()).keys();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

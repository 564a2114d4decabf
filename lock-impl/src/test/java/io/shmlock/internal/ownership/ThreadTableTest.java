package io.shmlock.internal.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Identities;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ThreadTableTest {
  private static final int LOOKS = 2_000_000;

  private final HeapFile host = new HeapFile(2);
  private final AtomicLong tablesFilled = new AtomicLong();
  private volatile ThreadTable table = new ThreadTable();

  /** Those with one id hash to one slot. */
  private static final class Namesake extends Thread {
    private final long id;

    Namesake(Runnable task) {
      this(1, task);
    }

    Namesake(long id, Runnable task) {
      super(task);
      this.id = id;
    }

    @Override
    public long getId() {
      return id;
    }
  }

  @Test
  void threadsThatHashAlikeEachFindTheirOwnRecord() {
    List<Ownership> all = namesakes();
    all.forEach(table::add);

    assertThat(all).allSatisfy(own -> assertThat(table.find(own.thread())).isSameAs(own));
    assertThat(table.find(new Namesake(() -> {}))).isNull();
  }

  @Test
  void aNewcomerIsNeverGivenTheRecordThatFillsItsGapMeanwhile() {
    List<Ownership> others = namesakes();
    CompletableFuture<Integer> strangersRecords = CompletableFuture.supplyAsync(this::lookOften);

    while (!strangersRecords.isDone()) {
      table = new ThreadTable();
      others.forEach(table::add);
      tablesFilled.incrementAndGet();
    }

    assertThat(strangersRecords.join()).isZero();
  }

  @Test
  void aRecordGoesUnlessTheWayToAnotherLeadsOverIt() {
    // They lie in the last two slots and the first two.
    List<Ownership> all = recordsWithHomes(14, 15, 15, 1);
    all.forEach(table::add);

    all.forEach(table::removeIfNotInTheWay);

    assertThat(records()).containsExactly(all.get(1));
  }

  @Test
  void removalsLoseNoOtherRecordAndKeepTheCount() {
    List<Ownership> pool = recordsWithHomes(13, 14, 14, 15, 15, 15, 0, 0, 1, 2, 2, 7);
    Random random = new Random(1);
    Set<Ownership> wanted = new HashSet<>();

    for (int step = 0; step < 2_000; step++) {
      Ownership record = pool.get(random.nextInt(pool.size()));
      if (random.nextBoolean()) {
        wanted.remove(record);
        table.removeIfNotInTheWay(record);
      } else if (!table.isFull() && !records().contains(record)) {
        wanted.add(record);
        table.add(record);
      }

      assertThat(wanted).allMatch(own -> table.find(own.thread()) == own);
      assertThat(table.isFull()).isEqualTo(2 * records().size() == table.slots().length);
    }
  }

  @Test
  void threadsThatWereStartedInARowLeaveGapsForLaterOnes() {
    BitSet taken = new BitSet();
    for (long id = 30; id < 10_030; id++) {
      taken.set(taken.nextClearBit(ThreadTable.home(id, (1 << 15) - 1)));
    }

    assertThat(taken.stream().map(slot -> taken.nextClearBit(slot) - slot).max().orElseThrow())
        .isLessThan(8);
  }

  @Test
  void anEndedThreadsRecordGoesWhenTheNextThreadComes() throws InterruptedException {
    Owners owners = owners();
    Thread previous = null;

    for (int id = 0; id < 40; id++) {
      Thread thread = new Namesake(id, owners::register);
      thread.start();
      thread.join();

      assertThat(owners.find(thread)).isNotNull();
      assertThat(previous == null ? null : owners.find(previous)).isNull();
      previous = thread;
    }
  }

  @Test
  void theJanitorLetsGoOfACrowdOfEndedThreadsThatHadNoTokens() throws InterruptedException {
    Owners owners = owners();
    CompletableFuture<Boolean> leave = new CompletableFuture<>();
    CompletableFuture<Boolean> testOver = new CompletableFuture<>();
    try {
      List<Thread> withTokens = visitors(owners, Identities.MOST_TOKENS, testOver);
      List<Thread> crowd = visitors(owners, 400, leave);
      leave.complete(true);
      for (Thread thread : crowd) {
        thread.join();
      }

      owners.tend();

      assertThat(crowd).allMatch(thread -> owners.find(thread) == null);
      assertThat(withTokens).allMatch(thread -> owners.find(thread) != null);
    } finally {
      testOver.complete(true);
    }
  }

  private static List<Thread> visitors(Owners owners, int count, CompletableFuture<Boolean> end)
      throws InterruptedException {
    CountDownLatch registered = new CountDownLatch(count);
    Runnable visit =
        () -> {
          owners.register();
          registered.countDown();
          end.join();
        };
    List<Thread> threads = Stream.generate(() -> new Thread(visit)).limit(count).toList();
    threads.forEach(Thread::start);
    registered.await();
    return threads;
  }

  private List<Ownership> records() {
    return Arrays.stream(table.slots()).filter(Objects::nonNull).toList();
  }

  private int lookOften() {
    Thread newcomer = new Namesake(() -> {});
    int found = 0;
    for (long look = 0; look < LOOKS || tablesFilled.get() < LOOKS / 10; look++) {
      if (table.find(newcomer) != null) {
        found++;
      }
    }
    return found;
  }

  private List<Ownership> namesakes() {
    return recordsWithIds(1, 1, 1, 1);
  }

  private List<Ownership> recordsWithHomes(int... homes) {
    int mask = table.slots().length - 1;
    long[] idOfHome = new long[mask + 1];
    LongStream.range(0, 100).forEach(id -> idOfHome[ThreadTable.home(id, mask)] = id);
    return recordsWithIds(Arrays.stream(homes).mapToLong(home -> idOfHome[home]).toArray());
  }

  private List<Ownership> recordsWithIds(long... ids) {
    Owners owners = owners();
    return LongStream.of(ids)
        .mapToObj(
            id ->
                CompletableFuture.supplyAsync(
                    owners::register, task -> new Namesake(id, task).start()))
        .map(CompletableFuture::join)
        .toList();
  }

  private Owners owners() {
    Gate gate = new Gate(host.file);
    Member member = host.join();
    MemberParts parts =
        MemberParts.of(host.file, member.slot(), gate, new Recovery(host.file, gate));
    return new Owners(parts, member, () -> {});
  }
}

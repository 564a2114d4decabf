package io.shmlock.cli;

import io.shmlock.internal.SharedFile;
import io.shmlock.internal.gate.Gate;
import io.shmlock.internal.membership.Identities;
import io.shmlock.internal.membership.Member;
import io.shmlock.internal.membership.Recovery;
import io.shmlock.internal.membership.Roster;
import io.shmlock.internal.membership.TableFullException;
import io.shmlock.internal.queue.BackgroundPatrol;
import io.shmlock.internal.queue.Contender;
import io.shmlock.internal.waiting.Pace;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Tuning;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import io.shmlock.layout.Layout;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Text;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.HeapWords;
import java.util.BitSet;
import java.util.Random;

/**
 * A used lock file whose bytes are the same in every run. The lock's own code writes it on one
 * thread: whenever a member would sleep, the next one arrives.
 */
final class SampleFile {
  static final Layout LAYOUT = Layout.of(9);

  private static final int MEMBERS = 4;
  private static final long FILE_ID = 0x1234_5678_9abc_def0L;
  private static final long MILLIS = 1_700_000_000_000L;
  private static final long NANOS = 1_000_000_000;
  private static final long FIRST_PID = 4_000_000;
  private static final Pace STRICT = new Pace(Rest.FUTEX, null, Tuning.SHARED_CORES, 0);

  private final byte[] bytes = new byte[LAYOUT.length()];
  private final Words words = new HeapWords(bytes);
  private final Host host = new StillHost();
  private final SharedFile file = new SharedFile("sample", FILE_ID, LAYOUT, words, host);
  private final Gate gate = new Gate(file);
  private final Recovery recovery = new Recovery(file, gate);
  private final Roster roster = new Roster(file, recovery);
  private int arrived;
  private byte[] busy;

  private SampleFile() {
    Header.initialise(words, LAYOUT, FILE_ID, MILLIS);
    visit();
  }

  /** The file with a holder, and three waiters asleep in the tree. */
  static byte[] busy() {
    return new SampleFile().busy;
  }

  /** The same file after they have all left. */
  static byte[] atRest() {
    return new SampleFile().bytes;
  }

  /** Lets the next member join, hold or wait until all the others have come, and leave. */
  private void visit() {
    if (arrived++ == MEMBERS) {
      new BackgroundPatrol(file, gate, recovery, STRICT.tuning()).look();
      busy = bytes.clone();
      return;
    }
    Member member = join();
    int slot = member.slot();
    Identities tokens = new Identities(file, member);
    long identity = tokens.withToken();
    Contender contender = new Contender(file, gate, recovery, slot, (epoch, level, progress) -> {});
    if (contender.barge(gate.claimFor(identity))) {
      words.set(MemberRecord.acquisitions(slot), 1);
      words.set(MemberRecord.threadId(slot), 1);
      write(MemberRecord.threadName(slot), "main", MemberRecord.THREAD_NAME_BYTES);
      visit();
      gate.release(identity);
    } else {
      words.set(MemberRecord.waitingThreads(slot), 1);
      words.set(MemberRecord.waitingSince(slot), NANOS);
      words.set(MemberRecord.waitingThreadId(slot), 1);
      contender.queue(
          gate.claimFor(identity),
          new Wait(host).begin(STRICT, Wait.FOREVER).unless(() -> busy != null),
          false);
      words.set(MemberRecord.waitingThreads(slot), 0);
      words.set(MemberRecord.aborts(slot), 1);
    }
    tokens.unbindAll();
    roster.leave(member);
  }

  private Member join() {
    int slot = arrived - 1;
    try {
      return roster.join(new Roster.Tenant(FIRST_PID + slot, 1, 1, MILLIS, "member " + slot));
    } catch (TableFullException e) {
      throw new AssertionError(e);
    }
  }

  private void write(int offset, String text, int length) {
    Text.write(words, offset, Text.encode(text, length));
  }

  /** Its clock stands still, and its dice are seeded. */
  private final class StillHost implements Host {
    private final Random dice = new Random(1);
    private final BitSet claimed = new BitSet();

    @Override
    public long nanoTime() {
      return NANOS;
    }

    @Override
    public int roll(int sides) {
      return dice.nextInt(sides);
    }

    @Override
    public void pause() {}

    @Override
    public void yieldProcessor() {}

    @Override
    public void sleep(int offset, int expected, int mask, long nanos) {
      visit();
    }

    @Override
    public void wake(int offset, int mask) {}

    @Override
    public boolean claim(int member, long incarnation) {
      boolean vacant = !claimed.get(member);
      claimed.set(member);
      return vacant;
    }

    @Override
    public void relinquish(int member) {
      claimed.clear(member);
    }

    @Override
    public boolean isAlive(int member, long incarnation) {
      return claimed.get(member);
    }

    @Override
    public boolean bindToken(int token) {
      words.set(TokenRecord.futex(token), FIRST_PID + token);
      return true;
    }

    @Override
    public void unbindToken(int token) {
      words.set(TokenRecord.futex(token), 0);
    }
  }
}

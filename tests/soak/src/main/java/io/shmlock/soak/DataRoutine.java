package io.shmlock.soak;

import static io.shmlock.soak.Board.RoomWord.READS;
import static io.shmlock.soak.Board.Word.LULL;
import static io.shmlock.soak.Board.Word.TRANSACTIONS_CUT_SHORT;

import io.shmlock.SharedMemory;
import io.shmlock.Transaction;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Transfers between {@link Accounts}, each after an audit. The errand only reads. */
final class DataRoutine implements Routine {
  private static final int TRANSACTIONS_PER_ABORT = 8;
  private static final int READS_PER_ROUND = 64;
  private static final long NANOS_BETWEEN_ROUNDS = 200_000;
  private static final long NANOS_BETWEEN_ROUNDS_IN_A_LULL = 20_000_000;

  private final Board board;
  private final SharedMemory memory;
  private final Kit kit;
  private final Witness witness;
  private final CommitWitness commits;

  DataRoutine(Board board, Badge badge, SharedMemory memory, Kit kit) {
    this.board = board;
    this.memory = memory;
    this.kit = kit;
    this.witness = new Witness(board, badge, 0, () -> {});
    this.commits = new CommitWitness(board, badge);
  }

  @Override
  public void pass(Mood mood, boolean mayGiveUp) throws InterruptedException {
    Transaction tx = mayGiveUp ? attempt() : memory.begin();
    if (tx != null) {
      transfer(tx, mood);
      // After a violation it stays open. The witness still names this thread, so the next one in
      // would report two holders, and perhaps before the true cause.
      tx.close();
    }
  }

  @Override
  public void abandon() {
    Transaction tx = memory.begin();
    enter(tx);
    Accounts.withdraw(tx);
    witness.abandon();
  }

  /** The first read is so long that busy writers make it take their lock. */
  @Override
  public void runErrand() {
    boolean lull = board.get(LULL) != 0;
    for (int read = 0; read < (lull ? 1 : READS_PER_ROUND); read++) {
      long returned = commits.returned();
      long found = kit.read(memory, read == 0 && !lull ? Accounts::auditAll : Accounts::audit);
      commits.checkRead(returned, found);
      board.increment(READS, 0);
    }
    LockSupport.parkNanos(lull ? NANOS_BETWEEN_ROUNDS_IN_A_LULL : NANOS_BETWEEN_ROUNDS);
  }

  @Override
  public void close() {
    memory.close();
  }

  private @Nullable Transaction attempt() throws InterruptedException {
    return Dice.oneIn(4)
        ? memory.beginUnless(Guard::abortsNow)
        : memory.tryBegin(Duration.ofNanos(Guard.anyTimeoutNanos()));
  }

  private void transfer(Transaction tx, Mood mood) {
    long commit = enter(tx) + 1;
    long amount = Accounts.withdraw(tx);
    Accounts.countCommit(tx);
    if (mood == Mood.WRITES && board.get(LULL) == 0) {
      Accounts.restamp(tx);
    }
    if (Dice.oneIn(TRANSACTIONS_PER_ABORT)) {
      witness.leave();
      kit.abort(tx);
      return;
    }
    Accounts.deposit(tx, amount);
    commits.propose(commit);
    witness.leave();
    kit.commit(tx);
    commits.noteReturn(commit);
  }

  /** Returns the number of commits so far. */
  private long enter(Transaction tx) {
    boolean diedInside = witness.occupy();
    long found = Accounts.audit(tx);
    boolean diedCommitting = commits.begin(found);
    if (diedInside) {
      board.increment(TRANSACTIONS_CUT_SHORT);
    }
    return diedInside || diedCommitting ? Accounts.auditAll(tx) : found;
  }
}

package io.shmlock.examples.bank;

import io.shmlock.MemoryView;
import io.shmlock.SharedMemory;
import io.shmlock.Transaction;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;

/** Accounts that any number of JVMs share. Any of them may be killed at any instruction. */
final class Bank implements AutoCloseable {
  static final int ACCOUNTS = 3;
  static final long OPENING_BALANCE = 100;

  private static final long FOUNDED = 0;
  private static final long BALANCES = FOUNDED + Long.BYTES;

  private final SharedMemory memory;

  Bank(Path directory) throws IOException {
    memory = SharedMemory.open(directory.resolve("bank"), BALANCES + ACCOUNTS * Long.BYTES);
    // New data is all zeros. Whoever comes first fills it in.
    try (Transaction tx = memory.begin()) {
      if (tx.getLong(FOUNDED) == 0) {
        for (int account = 0; account < ACCOUNTS; account++) {
          tx.putLong(balanceOf(account), OPENING_BALANCE);
        }
        tx.putLong(FOUNDED, 1);
        tx.commit();
      }
    }
  }

  /**
   * Moves an amount, unless it is negative or the payer lacks it.
   *
   * @param halfway runs when the amount has left one account and not reached the other
   */
  boolean transfer(int from, int to, long amount, Runnable halfway) {
    try (Transaction tx = memory.begin()) {
      add(tx, from, -amount);
      if (amount < 0 || tx.getLong(balanceOf(from)) < 0) {
        return false; // There was no commit, so nothing has happened.
      }
      halfway.run();
      add(tx, to, amount);
      tx.commit();
      return true;
    }
  }

  /** All balances at one instant. It waits for no writer. */
  long[] balances() {
    return memory.read(Bank::balancesIn);
  }

  @Override
  public void close() {
    memory.close();
  }

  private static void add(Transaction tx, int account, long amount) {
    tx.putLong(balanceOf(account), tx.getLong(balanceOf(account)) + amount);
  }

  private static long[] balancesIn(MemoryView view) {
    long[] balances = new long[ACCOUNTS];
    for (int account = 0; account < ACCOUNTS; account++) {
      balances[account] = view.getLong(balanceOf(account));
    }
    return balances;
  }

  private static long balanceOf(int account) {
    return BALANCES + (long) Objects.checkIndex(account, ACCOUNTS) * Long.BYTES;
  }
}

package io.shmlock.cli.demo;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.stream.IntStream;

/**
 * Accounts in a mapped file, with a journal from which one transfer can be undone. Nothing here is
 * atomic: only the lock keeps the sums right.
 */
final class Bank {
  static final int ACCOUNTS = 8;
  static final long OPENING_BALANCE = 1_000;

  // The words after the balances.
  private static final int TRANSFERS = ACCOUNTS;
  private static final int UNFINISHED = TRANSFERS + 1;
  private static final int JOURNAL = UNFINISHED + 1;
  private static final int JOURNALLED = TRANSFERS + 1;

  private final LongBuffer words;

  Bank(Path directory) throws IOException {
    try (FileChannel file = FileChannel.open(directory.resolve("accounts"), CREATE, READ, WRITE)) {
      long length = (long) (JOURNAL + JOURNALLED) * Long.BYTES;
      words = file.map(FileChannel.MapMode.READ_WRITE, 0, length).asLongBuffer();
    }
  }

  static Path lockFile(Path directory) {
    return directory.resolve("accounts.lock");
  }

  void openAccounts() {
    for (int account = 0; account < ACCOUNTS; account++) {
      words.put(account, OPENING_BALANCE);
    }
  }

  /** The first half of a transfer. */
  void debit(int account, long amount) {
    words.put(JOURNAL, words, 0, JOURNALLED);
    setUnfinished(true);
    words.put(account, words.get(account) - amount);
  }

  /** The second half. */
  void credit(int account, long amount) {
    words.put(account, words.get(account) + amount);
    words.put(TRANSFERS, transfers() + 1);
    setUnfinished(false);
  }

  /** Undoes a transfer that was left half done, if there is one. */
  void rollBack() {
    if (words.get(UNFINISHED) != 0) {
      words.put(0, words, JOURNAL, JOURNALLED);
      setUnfinished(false);
    }
  }

  long total() {
    return IntStream.range(0, ACCOUNTS).mapToLong(words::get).sum();
  }

  long transfers() {
    return words.get(TRANSFERS);
  }

  /** A process can die between any two writes, so none may be moved across this one. */
  private void setUnfinished(boolean unfinished) {
    VarHandle.storeStoreFence();
    words.put(UNFINISHED, unfinished ? 1 : 0);
    VarHandle.storeStoreFence();
  }
}

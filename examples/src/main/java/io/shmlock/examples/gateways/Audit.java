package io.shmlock.examples.gateways;

import io.shmlock.SharedLock;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Replays the journal and compares it with the positions: {@code Audit DIRECTORY}. */
public final class Audit {
  private Audit() {}

  public static void main(String[] args) throws IOException {
    Path directory = Path.of(args[0]);
    List<String> faults;
    long orders;
    try (SharedLock lock = SharedLock.open(directory.resolve(Gateway.LOCK_FILE));
        Journal journal = new Journal(directory);
        RiskBook book = new RiskBook(directory, journal, () -> {})) {
      lock.lock();
      try {
        if (lock.previousOwnerDied()) {
          System.out.println("a gateway has died, and none has rolled back its last order yet");
        }
        faults = faults(journal, book);
        orders = journal.length();
      } finally {
        lock.unlock();
      }
    }
    if (!faults.isEmpty()) {
      faults.forEach(System.out::println);
      System.exit(1);
    }
    System.out.println(orders + " orders in the journal match the positions; none broke a limit");
  }

  private static List<String> faults(Journal journal, RiskBook book) {
    List<String> faults = new ArrayList<>();
    Set<Long> seen = new HashSet<>();
    long[] positions = new long[RiskBook.ACCOUNTS];
    for (long i = 0; i < journal.length(); i++) {
      int account = journal.account(i);
      positions[account] += journal.quantity(i);
      if (!seen.add(journal.orderId(i))) {
        faults.add("order " + journal.orderId(i) + " was booked twice");
      }
      if (Math.abs(positions[account]) > RiskBook.POSITION_LIMIT
          || gross(positions) > RiskBook.GROSS_LIMIT) {
        faults.add("order " + journal.orderId(i) + " broke a limit");
      }
    }
    for (int account = 0; account < positions.length; account++) {
      compare("account " + account, positions[account], book.position(account), faults);
    }
    compare("the gross position", gross(positions), book.gross(), faults);
    return faults;
  }

  private static void compare(String what, long replayed, long booked, List<String> faults) {
    if (replayed != booked) {
      faults.add(what + " is " + replayed + " by the journal, but " + booked + " in the book");
    }
  }

  private static long gross(long[] positions) {
    return Arrays.stream(positions).map(Math::abs).sum();
  }
}

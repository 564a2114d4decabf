package io.shmlock.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** One JVM of the demo. It moves money, takes orders on stdin, and reports on stdout. */
public final class Teller {
  /** Order: halt in the middle of the next transfer. */
  static final String HALT = "halt";

  /** Order: finish. */
  static final String CLOSE = "close";

  /** Report: the first transfer is done. */
  static final String READY = "ready";

  /** Report: transfers, waits given up, the account that was debited, and the amount. */
  static final String HALTED = "halted";

  /** Report: the total before a rollback, and after it. */
  static final String RECOVERED = "recovered";

  /** Report: transfers, and waits given up. */
  static final String CLOSED = "closed";

  private static final int LARGEST_AMOUNT = 100;

  private final Bank bank;
  private final SharedLock lock;
  private final long timeoutMicros;
  private volatile String order = "";
  private long transfers;
  private long timeouts;

  private Teller(Bank bank, SharedLock lock, long timeoutMicros) {
    this.bank = bank;
    this.lock = lock;
    this.timeoutMicros = timeoutMicros;
  }

  /** Takes the bank's directory, a name, and a timeout in microseconds or 0 for none. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path directory = Path.of(args[0]);
    LockOptions options = LockOptions.defaults().withLabel(args[1]);
    try (SharedLock lock = SharedLock.open(Bank.lockFile(directory), options)) {
      new Teller(new Bank(directory), lock, Long.parseLong(args[2])).work();
    }
  }

  private void work() throws InterruptedException {
    Thread listener = new Thread(this::takeOrders, "orders");
    listener.setDaemon(true);
    listener.start();
    while (!order.equals(CLOSE)) {
      if (!acquire()) {
        timeouts++;
        continue;
      }
      try {
        if (lock.previousOwnerDied()) {
          long before = bank.total();
          bank.rollBack();
          lock.markConsistent();
          System.out.println(RECOVERED + " " + before + " " + bank.total());
        }
        transfer();
      } finally {
        lock.unlock();
      }
    }
    System.out.println(CLOSED + " " + transfers + " " + timeouts);
  }

  private boolean acquire() throws InterruptedException {
    if (timeoutMicros > 0) {
      return lock.tryLock(timeoutMicros, TimeUnit.MICROSECONDS);
    }
    lock.lockInterruptibly();
    return true;
  }

  private void transfer() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    int from = random.nextInt(Bank.ACCOUNTS);
    long amount = 1 + random.nextLong(LARGEST_AMOUNT);
    bank.debit(from, amount);
    if (order.equals(HALT)) {
      System.out.println(HALTED + " " + transfers + " " + timeouts + " " + from + " " + amount);
      while (order.equals(HALT)) {
        LockSupport.park();
      }
    }
    bank.credit(random.nextInt(Bank.ACCOUNTS), amount);
    transfers++;
    if (transfers == 1) {
      System.out.println(READY);
    }
  }

  private void takeOrders() {
    try (BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      orders.lines().forEach(line -> order = line);
    } catch (IOException e) {
      System.err.println("cannot read orders: " + e);
    }
    // The demo is gone, and nobody else would end this process.
    System.exit(1);
  }
}

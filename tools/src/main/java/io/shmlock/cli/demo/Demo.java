package io.shmlock.cli.demo;

import io.shmlock.LockSnapshot;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Subcommand;
import io.shmlock.cli.demo.Branch.Desk;
import io.shmlock.cli.demo.Branch.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;

/** Tells the story of a crash with real processes, and checks each step of it. */
@Command(
    name = "demo",
    description = {
      "Kill a JVM in mid-transfer, and watch the others recover.",
      "Four JVMs move money between accounts in a mapped file. It exits with 1 if any money or"
          + " any transfer is lost, and leaves nothing behind."
    },
    footer = "  shmlock demo")
public final class Demo extends Subcommand {
  private static final long TOTAL = Bank.ACCOUNTS * Bank.OPENING_BALANCE;
  private static final long TIMEOUT_MICROS = 50;
  private static final long TRADING_MILLIS = 1_000;

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (Branch branch = new Branch()) {
      Runtime.getRuntime().addShutdownHook(new Thread(() -> closeOnExit(branch)));
      play(branch);
    }
    say("%s", palette().good("OK: no money and no transfer was lost."));
    return ExitCode.OK;
  }

  private void play(Branch branch) throws IOException, InterruptedException {
    Path lockFile = Bank.lockFile(branch.directory());
    Bank bank = new Bank(branch.directory());
    bank.openAccounts();
    say("%d accounts in a mapped file hold %,d in all.", Bank.ACCOUNTS, bank.total());

    List<Desk> desks = new ArrayList<>();
    for (long timeout : new long[] {0, 0, TIMEOUT_MICROS, TIMEOUT_MICROS}) {
      desks.add(branch.hire("teller-" + (desks.size() + 1), timeout));
    }
    say("%d JVMs move money between them under %s:", desks.size(), lockFile);
    say("  %s and %s wait as long as it takes;", desks.get(0), desks.get(1));
    say("  %s and %s give up after %d µs.", desks.get(2), desks.get(3), TIMEOUT_MICROS);
    for (int i = 0; i < desks.size(); i++) {
      branch.expect(Teller.READY);
    }
    Thread.sleep(TRADING_MILLIS);

    List<Report> accounts = new ArrayList<>();
    accounts.add(crash(branch, desks.remove(0), bank));
    Thread.sleep(TRADING_MILLIS);

    for (Desk desk : desks) {
      desk.order(Teller.CLOSE);
      accounts.add(branch.expect(Teller.CLOSED));
    }
    audit(accounts, bank, LockSnapshot.of(lockFile));
  }

  /** Returns the victim's last report. */
  private Report crash(Branch branch, Desk victim, Bank bank)
      throws IOException, InterruptedException {
    victim.order(Teller.HALT);
    Report halted = branch.expect(Teller.HALTED);
    long amount = halted.figure(3);
    say(
        "%n%s has taken %d out of account %d, and not yet paid it in: the total is %,d.",
        victim.name(), amount, halted.figure(2), bank.total());
    say("%s", palette().bad("kill -9 " + victim.process().pid()));
    long killed = System.nanoTime();
    victim.kill();
    Report recovered = branch.expect(Teller.RECOVERED);
    say(
        "%.1f ms later %s has the lock, and previousOwnerDied() is true.",
        (System.nanoTime() - killed) / 1e6, recovered.desk().name());
    say("It rolled the transfer back: the total is %,d.%n", recovered.figure(1));
    require("the total before the rollback", recovered.figure(0), TOTAL - amount);
    require("the total after the rollback", recovered.figure(1), TOTAL);
    return halted;
  }

  private void audit(List<Report> accounts, Bank bank, LockSnapshot lock) {
    for (Report account : accounts) {
      say(
          "  %s %,12d transfers %,9d waits given up",
          account.desk().name(), account.figure(0), account.figure(1));
    }
    say("%nAfter %,d transfers the total is %,d.", bank.transfers(), bank.total());
    require("the total", bank.total(), TOTAL);
    long reported = accounts.stream().mapToLong(account -> account.figure(0)).sum();
    require("the count of transfers", bank.transfers(), reported);
    require("the count of owner deaths", lock.counters().ownerDeaths(), 1);
    if (lock.state() != LockSnapshot.State.FREE) {
      throw new Failure(ExitCode.NO, "the demo failed: the lock should be free, but is " + lock);
    }
  }

  private static void require(String what, long actual, long expected) {
    if (actual != expected) {
      throw new Failure(
          ExitCode.NO, "the demo failed: " + what + " is " + actual + ", not " + expected);
    }
  }

  private void closeOnExit(Branch branch) {
    try {
      branch.close();
    } catch (IOException e) {
      tell("cannot clean up: " + Failure.describe(e));
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void say(String format, Object... values) {
    out().println(String.format(Locale.ROOT, format, values));
    out().flush();
  }
}

package io.shmlock.examples.gateways;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Scanner;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/**
 * Sends made-up orders through one {@link Gateway}: {@code OrderFlow DIRECTORY NUMBER}.
 *
 * <p>It reads commands from its input. A number sends that many orders and reports on them. The
 * word {@code hang} makes the next booking stop halfway, for good.
 */
public final class OrderFlow {
  private static final long IDS_OF_A_GATEWAY = 1_000_000_000;
  private static final long GAP_NANOS = 10_000;
  private static final long LONGEST_LATENCY_NANOS = 3_600_000_000_000L;
  private static final int LARGEST_ORDER = 100;

  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final Histogram latencies = new Histogram(LONGEST_LATENCY_NANOS, 3);
  private final Map<Verdict, AtomicLong> verdicts = new EnumMap<>(Verdict.class);
  private final Scanner commands = new Scanner(System.in, "UTF-8");
  private final SplittableRandom random;
  private long orderId;
  private boolean hang;

  private OrderFlow(int number) {
    random = new SplittableRandom(number);
    orderId = number * IDS_OF_A_GATEWAY;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Path directory = Path.of(args[0]);
    OrderFlow flow = new OrderFlow(Integer.parseInt(args[1]));
    try (Journal journal = new Journal(directory);
        RiskBook book = new RiskBook(directory, journal, flow::hangIfAsked);
        Gateway gateway = new Gateway(directory, "gateway-" + args[1], book)) {
      System.out.println("ready");
      flow.obey(gateway);
    }
  }

  private void obey(Gateway gateway) throws InterruptedException {
    while (commands.hasNext()) {
      String command = commands.next();
      if (command.equals("hang")) {
        hang = true;
      } else {
        report(send(gateway, Integer.parseInt(command)));
      }
    }
  }

  /** Returns how many bytes this thread allocated meanwhile. */
  private long send(Gateway gateway, int orders) throws InterruptedException {
    latencies.reset();
    for (Verdict verdict : Verdict.values()) {
      verdicts.put(verdict, new AtomicLong());
    }
    long allocated = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < orders; i++) {
      int account = random.nextInt(RiskBook.ACCOUNTS);
      int quantity = random.nextInt(1, LARGEST_ORDER + 1) * (random.nextBoolean() ? 1 : -1);
      long start = System.nanoTime();
      Verdict verdict = gateway.submit(++orderId, account, quantity);
      latencies.recordValue(System.nanoTime() - start);
      Objects.requireNonNull(verdicts.get(verdict)).incrementAndGet();
      LockSupport.parkNanos(GAP_NANOS);
    }
    return threads.getCurrentThreadAllocatedBytes() - allocated;
  }

  private void report(long allocated) {
    StringJoiner counts = new StringJoiner(", ");
    verdicts.forEach(
        (verdict, count) ->
            counts.add(count + " " + verdict.name().toLowerCase(Locale.ROOT).replace('_', ' ')));
    System.out.println(counts + "; " + allocated + " bytes allocated");
    System.out.println(
        String.format(
            Locale.ROOT,
            "latency in us: p50 %.1f, p99 %.1f, p99.9 %.1f, max %.1f",
            micros(50),
            micros(99),
            micros(99.9),
            micros(100)));
  }

  private double micros(double percentile) {
    return latencies.getValueAtPercentile(percentile) / 1e3;
  }

  private void hangIfAsked() {
    if (hang) {
      System.out.println("hanging with order " + orderId + " in the journal, but in no position");
      while (commands.hasNext()) {
        commands.next();
      }
      Runtime.getRuntime().halt(1); // Whoever was to kill this process has gone.
    }
  }
}

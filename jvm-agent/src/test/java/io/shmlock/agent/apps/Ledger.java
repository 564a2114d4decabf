package io.shmlock.agent.apps;

import com.sun.management.ThreadMXBean;
import io.shmlock.Exclusive;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** An application that has never heard of shmlock. */
public class Ledger implements Supplier<String> {
  private final Semaphore permits = new Semaphore(0);
  private int repairs;
  private int ticks;

  /** Reads a number, waits for {@link #proceed}, and writes the next. */
  public int increment(String file) throws IOException {
    int before = Integer.parseInt(Files.readString(Path.of(file)));
    System.out.println("read " + before);
    permits.acquireUninterruptibly();
    Files.writeString(Path.of(file), Integer.toString(before + 1));
    return before + 1;
  }

  public void proceed() {
    permits.release();
  }

  /** Stays inside until {@link #proceed}. */
  public void browse() {
    System.out.println("browsing");
    permits.acquireUninterruptibly();
  }

  @Exclusive(file = "${directory}/x", shared = true)
  public void browseAnnotated() {
    browse();
  }

  /** Keeps {@code System.err} to itself until {@link #proceed}. */
  public void occupySystemErr() {
    System.err.printf(
        "%s",
        new Object() {
          @Override
          public String toString() {
            System.out.println("occupied");
            permits.acquireUninterruptibly();
            return "";
          }
        });
  }

  public static String echo(String text) {
    return text;
  }

  public String write(String text) {
    return text;
  }

  public String write(String first, String second) {
    return first + second;
  }

  public long sum(String depth) {
    int number = Integer.parseInt(depth);
    return number == 0 ? 0 : number + sum(Integer.toString(number - 1));
  }

  public void fail() throws IOException {
    throw new IOException("disk full");
  }

  /** It has a bridge method. */
  @Override
  public String get() {
    return "repairs=" + repairs;
  }

  public String writeInterrupted() {
    Thread.currentThread().interrupt();
    return write("flag=") + Thread.interrupted();
  }

  public long bytesPerTick() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int calls = 200_000;
    tick();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int call = 0; call < calls; call++) {
      tick();
    }
    return (threads.getCurrentThreadAllocatedBytes() - before) / calls;
  }

  public String visible(String className) throws ClassNotFoundException {
    return Class.forName(className).getName();
  }

  public String useBadlyAnnotated() {
    return BadlyAnnotated.run();
  }

  int tick() {
    return ++ticks;
  }

  void repair() {
    if (repairs++ == 0) {
      throw new IllegalStateException("the first repair fails");
    }
  }

  void interruptedRepair() throws InterruptedException {
    if (repairs++ == 0) {
      throw new InterruptedException("in the first repair");
    }
  }

  @Exclusive(file = "${directory}/annotated.lock", timeout = "0")
  public String annotated() {
    return "ran";
  }

  static final class BadlyAnnotated {
    private BadlyAnnotated() {}

    @Exclusive(file = "${directory}/annotated.lock", timeout = "soon")
    static String run() {
      return "ran";
    }
  }
}

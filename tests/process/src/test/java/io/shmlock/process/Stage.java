package io.shmlock.process;

import io.shmlock.LockSnapshot;
import io.shmlock.harness.Children;
import io.shmlock.harness.Eventually;
import io.shmlock.harness.Jdk;
import io.shmlock.harness.Jvm;
import io.shmlock.harness.WarmStart;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileView;
import io.shmlock.layout.os.Platform;
import io.shmlock.process.puppet.Counter;
import io.shmlock.process.puppet.Puppet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** One test's lock file and JVMs. The test's own JVM only watches, and never joins the lock. */
final class Stage implements AfterEachCallback {
  private static final WarmStart WARM_START = rehearse();

  private final Children children = new Children();
  private final Path directory = newDirectory();
  private final List<Counter> counters = new ArrayList<>();

  Path lockFile() {
    return file("test.lock");
  }

  Path file(String name) {
    return directory.resolve(name);
  }

  /** Starts a JVM that opens the lock with options such as {@code "patience=0"}. */
  Peer join(String... options) {
    return start().open(options);
  }

  /** Starts several JVMs at once, which all open the lock. */
  List<Peer> join(int count, String... options) {
    List<Peer> peers = Stream.generate(this::start).limit(count).toList();
    peers.forEach(peer -> peer.open(options));
    return peers;
  }

  /** Starts a JVM that has yet to open the lock. */
  Peer start() {
    return start(jvm -> jvm);
  }

  Peer start(UnaryOperator<Jvm> setUp) {
    Jvm jvm = WARM_START.apply(Jvm.running(Puppet.class).args(lockFile()));
    return new Peer(children.start(setUp.apply(jvm.flags("-XX:ErrorFile=target/hs_err_%p.log"))));
  }

  /** Starts a JVM that has virtual threads, or skips the test. */
  Peer startWithVirtualThreads() {
    Jvm jvm = Jvm.running(Puppet.class).args(lockFile()).on(Jdk.assumeAtLeast(25));
    return new Peer(children.start(jvm));
  }

  Counter counter() {
    try {
      Counter counter = Counter.beside(lockFile());
      counters.add(counter);
      return counter;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads what no snapshot shows. */
  <T> T read(Function<Words, T> reading) {
    try (LockFileView view = LockFileView.open(lockFile())) {
      return reading.apply(view.words());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  long gate() {
    return read(words -> words.get(Header.GATE));
  }

  long tokensInUse() {
    return read(
        words ->
            IntStream.range(0, TokenRecord.COUNT)
                .filter(token -> words.get(TokenRecord.owner(token)) != TokenRecord.UNOWNED)
                .count());
  }

  void awaitReservation() {
    Eventually.until("a waiter reserves the gate", () -> GateWord.has(gate(), GateWord.RESERVED));
  }

  void awaitDrain() {
    Eventually.until("a writer waits for readers", () -> snapshot().drainingWriter().isPresent());
  }

  LockSnapshot snapshot() {
    try {
      return LockSnapshot.of(lockFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void awaitQueued(int threads) {
    Eventually.until(threads + " threads are queued", () -> snapshot().queueLength() == threads);
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    try {
      if (context.getExecutionException().isPresent() && Files.exists(lockFile())) {
        System.err.println(snapshot());
      }
    } finally {
      children.afterEach(context);
      counters.forEach(Counter::close);
    }
    try (Stream<Path> files = Files.list(directory)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    Files.delete(directory);
  }

  private static WarmStart rehearse() {
    Path directory = Path.of("target", "warm-start").toAbsolutePath();
    // The file outlives the run, and the other back end would refuse it.
    String name = Platform.isPortable() ? "portable.lock" : "linux.lock";
    return WarmStart.rehearse(
        Jvm.running(Puppet.class).args(directory.resolve(name)),
        directory,
        process -> {
          Peer peer = new Peer(process).open();
          peer.lock();
          peer.thread("second").tryLock(Duration.ofMillis(20));
          peer.ask("awaitFor", "rehearsal", Duration.ofMillis(1));
          process.closeInput();
        });
  }

  private static Path newDirectory() {
    try {
      return Files.createTempDirectory("shmlock-process").toRealPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

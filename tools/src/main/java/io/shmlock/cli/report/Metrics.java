package io.shmlock.cli.report;

import io.shmlock.LockSnapshot.Counters;
import io.shmlock.LockSnapshot.Holder;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.LockSnapshot.State;
import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Subcommand;
import io.shmlock.cli.process.Activity;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints the text format of Prometheus, in which a metric's samples stand together. */
@Command(
    name = "metrics",
    description = {
      "Print metrics in the text format of Prometheus.",
      "A file that cannot be read has shmlock_up 0, and makes the exit code 66."
    },
    footer = "  shmlock metrics /dev/shm/*.lock > shmlock.tmp; mv shmlock.tmp shmlock.prom")
public final class Metrics extends Subcommand {
  private record Metric(String name, String help) {}

  @Parameters(paramLabel = "FILE", arity = "1..*", description = "The lock files.")
  private List<Path> files = List.of();

  private final Map<Metric, List<String>> samples = new LinkedHashMap<>();

  /** The label of the file that is being measured. */
  private String pathLabel = "";

  @Override
  public Integer call() {
    int code = ExitCode.OK;
    for (Path file : new LinkedHashSet<>(files)) {
      pathLabel = label("path", Arguments.name(file));
      Optional<Reading> reading = read(file);
      add("up", "Whether the lock file could be read.", bit(reading.isPresent()));
      reading.ifPresent(this::measure);
      code = reading.isPresent() ? code : ExitCode.UNUSABLE;
    }
    samples.forEach(
        (metric, lines) -> {
          String type = metric.name().endsWith("_total") ? "counter" : "gauge";
          out().println("# HELP " + metric.name() + " " + metric.help());
          out().println("# TYPE " + metric.name() + " " + type);
          lines.forEach(out()::println);
        });
    return code;
  }

  private Optional<Reading> read(Path file) {
    try {
      return Optional.of(Reading.of(file));
    } catch (IOException e) {
      tell(Failure.describe(e));
      return Optional.empty();
    }
  }

  private void measure(Reading reading) {
    for (State state : State.values()) {
      String which = label("state", Reading.spelling(state));
      add("state", "1 for the state the lock is in.", bit(state == reading.state()), which);
    }
    add("inconsistent", "Whether the data is marked so.", bit(reading.inconsistent()));
    measureHolder(reading, reading.lock.holder());
    measureReaders(reading);
    if (reading.data.isPresent()) {
      add("data_bytes", "The size of a data file's data.", reading.layout.extent());
      add("commits_total", "Transactions that committed a write.", reading.data.get().commits());
    }
    reading.keys.ifPresent(this::measureKeys);
    add("waiting_threads", "Threads in the queue.", reading.waitingThreads());
    add("longest_wait_seconds", "The longest current wait.", seconds(reading.longestWait()));
    add("members", "Live processes that have the lock open.", reading.liveMembers());
    add("capacity", "How many processes can have the lock open.", reading.lock.capacity());
    Counters counters = reading.lock.counters();
    add("acquisitions_total", "Acquisitions, reentries left out.", counters.acquisitions());
    add("contended_total", "Acquisitions that missed the fast path.", counters.contended());
    add("aborts_total", "Waits that were given up.", counters.aborts());
    add("owner_deaths_total", "Dead holders whose lock was freed.", counters.ownerDeaths());
    add("epochs_total", "Renewals of the queue.", counters.epochs());
  }

  private void measureHolder(Reading reading, Optional<Holder> holder) {
    boolean stopped =
        reading.hasStoppedWriter()
            || reading.holders().map(reading::status).anyMatch("stopped"::equals);
    Duration held = holder.flatMap(reading::heldAtLeast).orElse(Duration.ZERO);
    add("holder_stopped", "Whether the holder's process is stopped.", bit(stopped));
    boolean unseen =
        reading
            .holders()
            .anyMatch(live -> reading.process(live.member()).activity() == Activity.UNKNOWN);
    add("holder_unseen", "Whether it is unknown if the holder is stopped.", bit(unseen));
    add("hold_seconds", "The least age of the current hold.", seconds(held));
    holder
        .map(Holder::member)
        .ifPresent(member -> add("holder_info", "The process that holds the lock.", 1, of(member)));
  }

  private void measureReaders(Reading reading) {
    List<Member> readers = reading.liveReaders();
    long stopped = readers.stream().filter(member -> reading.process(member).stopped()).count();
    add("readers", "Live processes with read holds.", readers.size());
    add("read_holds", "Their holds, reentries included.", reading.lock.readHolds());
    add("readers_stopped", "Those processes that are stopped.", stopped);
    add(
        "drain_seconds",
        "How long the writer that waits for the readers has waited in all.",
        seconds(reading.drainedFor().orElse(Duration.ZERO)));
    // Containers can give two readers one pid and label, and a series must not come twice.
    readers.stream()
        .map(Metrics::of)
        .distinct()
        .forEach(labels -> add("reader_info", "A process with read holds.", 1, labels));
  }

  /** Only counts: as labels, keys would make ever new series. */
  private void measureKeys(Keys keys) {
    add("keys_limit", "How many keys can be held or marked at once.", keys.limit());
    add("keys_in_use", "Keys that are held, read or marked.", keys.inUse().size());
    add("keys_held", "Keys that a writer holds.", keys.held().size());
    add("keys_read", "Keys that readers hold.", keys.read().size());
    add("keys_marked", "Keys whose data is marked inconsistent.", keys.marked().size());
  }

  private static String of(Member member) {
    return label("pid", Long.toString(member.pid())) + "," + label("label", member.label());
  }

  private void add(String name, String help, Object value, String... labels) {
    Metric metric = new Metric("shmlock_" + name, help);
    String all = pathLabel + (labels.length == 0 ? "" : "," + String.join(",", labels));
    samples
        .computeIfAbsent(metric, unseen -> new ArrayList<>())
        .add(metric.name() + "{" + all + "} " + value);
  }

  /** The format has three escapes. Other control characters are spelled out within the value. */
  private static String label(String name, String value) {
    List<String> lines = new ArrayList<>();
    for (String line : value.split("\n", -1)) {
      lines.add(Printable.of(line).replace("\\", "\\\\").replace("\"", "\\\""));
    }
    return name + "=\"" + String.join("\\n", lines) + "\"";
  }

  private static int bit(boolean flag) {
    return flag ? 1 : 0;
  }

  private static String seconds(Duration time) {
    return BigDecimal.valueOf(time.toMillis(), 3).toPlainString();
  }
}

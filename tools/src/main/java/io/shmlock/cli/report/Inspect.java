package io.shmlock.cli.report;

import com.google.gson.stream.JsonWriter;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Json;
import io.shmlock.cli.console.Subcommand;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Describes one lock, once. */
@Command(
    name = "inspect",
    description = "Show who holds a lock, who waits, and what to do about it.",
    footer = {
      "  shmlock inspect /dev/shm/orders.lock",
      "  shmlock inspect --json /dev/shm/orders.lock | jq .holder.pid"
    })
public final class Inspect extends Subcommand {
  @Parameters(paramLabel = "FILE", description = "The lock file, data file or table.")
  private Path file = Path.of("");

  @Option(names = "--tree", description = "Also show the queue's kings, queens and pawns.")
  private boolean tree;

  @Option(names = "--key", paramLabel = "KEY", description = "Of a table, show this key alone.")
  private @Nullable String key;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    Reading reading = Reading.of(file, key);
    if (json) {
      Json.print(out(), writer -> write(reading, writer));
      return ExitCode.OK;
    }
    List<String> lines = new TextReport(reading, palette()).all();
    if (tree) {
      TextReport.section(lines, new TreeReport(reading).lines(palette()));
    }
    lines.forEach(out()::println);
    return ExitCode.OK;
  }

  private void write(Reading reading, JsonWriter writer) throws IOException {
    new JsonReport(reading, writer).writeFields();
    if (tree) {
      new TreeReport(reading).write(writer.name("tree"));
    }
  }
}

package io.shmlock.cli.report;

import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Screen;
import io.shmlock.cli.console.StandardOutput;
import io.shmlock.cli.console.Subcommand;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Looks at a lock again and again. Once it has begun, it outlasts whatever befalls the file. */
@Command(
    name = "watch",
    description = {
      "Follow a lock live, with rates.",
      "On a terminal it redraws the screen until you press q. Piped, it prints a line each time."
    },
    footer = {
      "  shmlock watch /dev/shm/orders.lock",
      "  shmlock watch /dev/shm/orders.lock -i 100ms --count 50 > orders.log"
    })
public final class Watch extends Subcommand {
  private static final Duration SHORTEST_INTERVAL = Duration.ofMillis(10);

  @Parameters(paramLabel = "FILE", description = "The lock file.")
  private Path file = Path.of("");

  @Option(
      names = {"-i", "--interval"},
      paramLabel = "TIME",
      description = "The time between looks, such as 0.5, 500ms or 2s (default 1s).")
  private Duration interval = Duration.ofSeconds(1);

  @Option(names = "--count", paramLabel = "N", description = "Stop after N intervals.")
  private long count = Long.MAX_VALUE;

  private Optional<Reading> last = Optional.empty();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (interval.compareTo(SHORTEST_INTERVAL) < 0) {
      throw misuse("The interval must be at least 10ms");
    }
    if (count < 1) {
      throw misuse("The count must be at least 1");
    }
    Reading first = Reading.of(file);
    last = Optional.of(first);
    if (!StandardOutput.isScreen()) {
      for (long done = 0; done < count && !out().checkError(); done++) {
        TimeUnit.NANOSECONDS.sleep(interval.toNanos());
        look(null);
      }
      return ExitCode.OK;
    }
    try (Screen screen = new Screen(out())) {
      screen.draw(new Dashboard(new Rates(Optional.empty(), first)).frame(palette()));
      for (long done = 0; done < count && !screen.awaitQuit(interval); done++) {
        look(screen);
      }
    }
    return ExitCode.OK;
  }

  private void look(@Nullable Screen screen) {
    String time = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
    Optional<Reading> before = last;
    try {
      Reading now = Reading.of(file);
      last = Optional.of(now);
      Dashboard dashboard = new Dashboard(new Rates(before, now));
      if (screen == null) {
        out().println(time + " " + dashboard.line());
      } else {
        screen.draw(dashboard.frame(palette()));
      }
    } catch (IOException e) {
      last = Optional.empty();
      if (screen == null) {
        out().println(time + " state=unreadable error=" + Printable.quoted(Failure.describe(e)));
      } else {
        screen.draw(List.of(palette().bad("unreadable"), Printable.of(Failure.describe(e))));
      }
    }
  }
}

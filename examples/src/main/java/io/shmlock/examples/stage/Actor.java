package io.shmlock.examples.stage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** One JVM on a {@link Stage}. */
public final class Actor {
  private final String name;
  private final Process process;
  private final Thread echo = new Thread(this::echoOutput);

  /** The lines that nobody has awaited yet, and an empty one after the last. */
  private final BlockingQueue<Optional<String>> lines = new LinkedBlockingQueue<>();

  private Actor(String name, Process process) {
    this.name = name;
    this.process = process;
  }

  static Actor start(String name, List<String> command) throws IOException {
    Actor actor = new Actor(name, new ProcessBuilder(command).redirectErrorStream(true).start());
    actor.echo.setDaemon(true);
    actor.echo.start();
    return actor;
  }

  /** Writes a line to its standard input. */
  public void tell(Object line) throws IOException {
    process.getOutputStream().write((line + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
  }

  /** Waits for its next line that starts with the prefix, and returns that line. */
  public String await(String prefix) throws InterruptedException {
    while (true) {
      String line =
          lines
              .take()
              .orElseThrow(() -> new IllegalStateException(name + " ended before: " + prefix));
      if (line.startsWith(prefix)) {
        return line;
      }
    }
  }

  /** Ends its standard input and waits for it to exit, which it must do with code 0. */
  public void finish() throws IOException, InterruptedException {
    process.getOutputStream().close();
    echo.join();
    if (process.waitFor() != 0) {
      throw new IllegalStateException(name + " exited with code " + process.exitValue());
    }
  }

  /** Does what {@code kill -9} does, and waits until the process is gone. */
  public void kill() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  private void echoOutput() {
    try {
      process
          .inputReader(UTF_8)
          .lines()
          .forEach(
              line -> {
                System.out.println("[" + name + "] " + line);
                lines.add(Optional.of(line));
              });
    } finally {
      lines.add(Optional.empty());
    }
  }
}

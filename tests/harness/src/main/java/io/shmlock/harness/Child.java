package io.shmlock.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A running child process, with its standard output and error merged into lines.
 *
 * <p>Every wait has a deadline, and fails with the child's last lines. Signals go to the child's
 * descendants too, so they reach a JVM that was started through a forking prefix.
 */
public final class Child implements AutoCloseable {
  private static final int LINES_IN_A_FAILURE = 60;

  /** A JVM takes flags from each of these, and prints that it has. */
  private static final List<String> JVM_OPTION_VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

  private final String name;
  private final Process process;
  private final Transcript transcript = new Transcript();

  private Child(String name, Process process) {
    this.name = name;
    this.process = process;
  }

  /** Starts any command, without the variables that give a JVM flags; the caller closes it. */
  public static Child start(String name, ProcessBuilder command) {
    JVM_OPTION_VARIABLES.forEach(command.environment()::remove);
    try {
      Child child = new Child(name, command.redirectErrorStream(true).start());
      Thread reader = new Thread(child::readOutput, "output of " + child);
      reader.setDaemon(true);
      reader.start();
      return child;
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot start " + command.command(), e);
    }
  }

  /** The id of the process that was started, which is the prefix's if that forks. */
  public long pid() {
    return process.pid();
  }

  /** Whether it has yet to exit. A stopped process is alive. */
  public boolean isAlive() {
    return process.isAlive();
  }

  /** Writes a line to its standard input. */
  public synchronized void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      awaitEndOfOutput(Eventually.DEADLINE); // Its last words may still be on their way.
      throw new AssertionError("Cannot send '" + line + "' to " + describe(), e);
    }
  }

  /** Ends its standard input. */
  public synchronized void closeInput() {
    try {
      process.getOutputStream().close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Takes the first line not taken before that starts with the prefix, waiting for it. */
  public String await(String prefix) {
    return await("'" + prefix + "'", line -> line.startsWith(prefix), Eventually.DEADLINE);
  }

  /** Takes the first line not taken before that matches, waiting for it. */
  public String await(String what, Predicate<String> wanted, Duration limit) {
    Optional<String> line = poll(wanted, limit);
    if (line.isPresent()) {
      return line.get();
    }
    String why = transcript.hasEnded() ? "before its output ended" : "within " + limit;
    throw new AssertionError("No line " + what + " came " + why + " from " + describe());
  }

  /** As {@link #await(String, Predicate, Duration)}, but empty instead of failing. */
  public Optional<String> poll(Predicate<String> wanted, Duration limit) {
    try {
      return transcript.take(wanted, limit);
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  /** Every line so far, taken or not. */
  public List<String> lines() {
    return transcript.lines();
  }

  /** Every line so far, as one text. */
  public String output() {
    return String.join("\n", lines());
  }

  /** Waits for it to exit and for the end of its output, and returns its exit code. */
  public int awaitExit() {
    return awaitExit(Eventually.DEADLINE);
  }

  /** As {@link #awaitExit()}, with another deadline. */
  public int awaitExit(Duration limit) {
    try {
      if (!process.waitFor(limit.toNanos(), TimeUnit.NANOSECONDS)) {
        throw new AssertionError("No exit within " + limit + " of " + describe());
      }
      transcript.awaitEnd(limit);
      return process.exitValue();
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  /** Waits for it to exit, and fails unless the code is 0. */
  public void awaitSuccess() {
    if (awaitExit() != 0) {
      throw new AssertionError("Failure of " + describe());
    }
  }

  /** Sends SIGKILL, and waits until the kernel has released all that it held. */
  public void kill() {
    List<ProcessHandle> family = family();
    family.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
    Eventually.until(this + " is gone", () -> family.stream().allMatch(Signals::isGone));
  }

  /** Sends SIGKILL to the started process alone, and returns at once. */
  public void startKilling() {
    process.toHandle().destroyForcibly();
  }

  /** Sends SIGSTOP, or on Windows suspends it, and waits until every thread has stopped. */
  public void stop() {
    if (Signals.ON_WINDOWS) {
      Suspension.suspend(process.toHandle());
      return;
    }
    List<ProcessHandle> family = family();
    family.forEach(member -> Signals.send("STOP", member));
    Eventually.until(this + " has stopped", () -> family.stream().allMatch(Signals::isStopped));
  }

  /** Undoes {@link #stop}. */
  public void resume() {
    if (Signals.ON_WINDOWS) {
      Suspension.resume(process.toHandle());
    } else {
      signal("CONT");
    }
  }

  /** Sends a signal by name, such as {@code TERM} or {@code INT}. */
  public void signal(String signal) {
    family().forEach(member -> Signals.send(signal, member));
  }

  /** Its name, state and last lines, for a failure message. */
  public String describe() {
    List<String> lines = lines();
    List<String> last = lines.subList(Math.max(0, lines.size() - LINES_IN_A_FAILURE), lines.size());
    String state = process.isAlive() ? "alive" : "exit code " + process.exitValue();
    return this + " (" + state + "), which printed:\n  | " + String.join("\n  | ", last);
  }

  /** Kills it if it is still there. */
  @Override
  public void close() {
    kill();
  }

  @Override
  public String toString() {
    return name + "[" + pid() + "]";
  }

  private void awaitEndOfOutput(Duration limit) {
    try {
      transcript.awaitEnd(limit);
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  private List<ProcessHandle> family() {
    if (!process.isAlive()) {
      return List.of();
    }
    return Stream.concat(process.descendants(), Stream.of(process.toHandle())).toList();
  }

  private void readOutput() {
    try (BufferedReader output = process.inputReader(UTF_8)) {
      output.lines().forEach(transcript::add);
    } catch (IOException | UncheckedIOException e) {
      transcript.add("(output cut off: " + e + ")");
    } finally {
      transcript.end();
    }
  }

  private AssertionError interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new AssertionError("Interrupted while waiting for " + describe(), cause);
  }
}

package io.shmlock.process;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Child;
import io.shmlock.process.puppet.Puppet;
import java.time.Duration;

/** A thread of a child JVM, which does as it is told. {@link Puppet} has the commands. */
class Actor {
  private final Child process;
  private final String name;

  Actor(Child process, String name) {
    this.process = process;
    this.name = name;
  }

  Child process() {
    return process;
  }

  /** Gives a command, and does not wait for its result. */
  void begin(String command, Object... arguments) {
    StringBuilder line = new StringBuilder(name).append('\t').append(command);
    for (Object argument : arguments) {
      line.append('\t').append(argument);
    }
    process.send(line.toString());
  }

  /** Waits for the result of the oldest command whose result has not been taken. */
  String result() {
    return process.await(replyPrefix()).substring(replyPrefix().length());
  }

  /** Takes that result if it is there, and tells whether it was. It must be a plain return. */
  boolean pollDone() {
    return process
        .poll(line -> line.startsWith(replyPrefix()), Duration.ZERO)
        .map(line -> assertThat(line).isEqualTo(replyPrefix() + Puppet.DONE))
        .isPresent();
  }

  /** Waits for a command that returns nothing to do so. */
  void finish() {
    assertThat(result()).isEqualTo(Puppet.DONE);
  }

  String call(String command, Object... arguments) {
    begin(command, arguments);
    return result();
  }

  void run(String command, Object... arguments) {
    begin(command, arguments);
    finish();
  }

  boolean ask(String command, Object... arguments) {
    String answer = call(command, arguments);
    assertThat(answer).isIn("true", "false");
    return Boolean.parseBoolean(answer);
  }

  long count(String command, Object... arguments) {
    begin(command, arguments);
    return resultAsCount();
  }

  /** Repeats a command, so that each batch has a deadline of its own, and sums the counts. */
  long countInBatches(String command, int batches, int amountEach) {
    long counted = 0;
    for (int batch = 0; batch < batches; batch++) {
      counted += count(command, amountEach);
    }
    return counted;
  }

  long resultAsCount() {
    String answer = result();
    assertThat(answer).containsOnlyDigits();
    return Long.parseLong(answer);
  }

  void lock() {
    run("lock");
  }

  void unlock() {
    run("unlock");
  }

  boolean tryLock() {
    return ask("tryLock");
  }

  boolean tryLock(Duration timeout) {
    return ask("tryLockFor", timeout);
  }

  boolean previousOwnerDied() {
    return ask("previousOwnerDied");
  }

  void interrupt() {
    new Actor(process, "interrupter").run("interrupt", name);
  }

  /** Lets the thread return from its run method, whatever it holds. */
  void end() {
    begin("end");
    new Actor(process, "undertaker").run("awaitEndOf", name);
  }

  private String replyPrefix() {
    return name + "> ";
  }
}

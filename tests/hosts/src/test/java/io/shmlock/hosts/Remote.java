package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import java.util.Arrays;
import java.util.stream.Collectors;

/** The strings of a {@link Puppet}. */
record Remote(Child child) {
  /** Sends a command, and does not wait for its answer. */
  void begin(Object... command) {
    child.send(Arrays.stream(command).map(Object::toString).collect(Collectors.joining("\t")));
  }

  /** Sends a command that blocks, and returns once it has taken its last step before a sleep. */
  void parksIn(Object... command) {
    does("report parking").begin(command);
    assertThat(answer()).isEqualTo("parked");
  }

  /** The next answer, which must not be an exception. */
  String answer() {
    return next("= ");
  }

  /** The next answer, which must be an exception: its class and message. */
  String exception() {
    return next("! ");
  }

  String ask(Object... command) {
    begin(command);
    return answer();
  }

  Remote does(Object... command) {
    ask(command);
    return this;
  }

  boolean says(Object... command) {
    String answer = ask(command);
    assertThat(answer).isIn("true", "false");
    return answer.equals("true");
  }

  String failsTo(Object... command) {
    begin(command);
    return exception();
  }

  /** Runs a script where the puppet is: in its namespaces, and as its user. */
  void shell(String script) {
    assertThat(ask("shell", script)).as("exit code of " + script).isEqualTo("0");
  }

  /** The next answer or exception, with its prefix. */
  String outcome() {
    return child.await(
        "with an answer", l -> l.startsWith("= ") || l.startsWith("! "), Eventually.DEADLINE);
  }

  private String next(String prefix) {
    String line = outcome();
    assertThat(line).startsWith(prefix);
    return line.substring(prefix.length());
  }
}

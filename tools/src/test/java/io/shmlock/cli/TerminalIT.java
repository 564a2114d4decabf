package io.shmlock.cli;

import static io.shmlock.cli.Outcome.shmlock;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The command under a shell's job control. */
@Tag("slow")
class TerminalIT extends InstalledTest {
  private static final String CTRL_Z = "\032";

  @BeforeEach
  void requireTerminals() {
    assumeTerminals();
    shmlock("create", file).success();
  }

  @Test
  void watchRunsInTheBackground() throws IOException {
    Child terminal = inTerminal("shmlock watch test.lock -i 10ms --count 2 & wait $!; exit $?");

    assertThat(terminal.awaitExit()).isZero();
    assertThat(terminal.output()).contains("Members: 0 of 64");
  }

  /** Unlike bash, dash leaves the modes as a stopped job has left them. */
  @Test
  void watchGivesTheKeyboardBackWhileItIsSuspended() throws IOException {
    Child terminal =
        inTerminal(
            """
            before=$(stty -g); shmlock watch test.lock -i 1h
            [ "$before" = "$(stty -g)" ] && echo && echo restored
            fg
            """);
    awaitText(terminal, "Members:");
    terminal.send(CTRL_Z);
    awaitText(terminal, "restored");
    terminal.send("q");

    assertThat(terminal.awaitExit()).isZero();
  }

  @Test
  void aSuspendedWatchCanBeEndedInTheBackground() throws IOException {
    Child terminal = inTerminal("shmlock watch test.lock -i 1h; bg; kill %1; wait %1");
    awaitText(terminal, "Members:");
    terminal.send(CTRL_Z);

    assertThat(terminal.awaitExit()).as("of TERM, and not stopped by TTIN").isEqualTo(143);
  }

  @Test
  void theRemedyForASuspendedJobResumesAllOfIt() throws IOException {
    Child terminal =
        inTerminal(
            """
            mkfifo orders; shmlock run test.lock -c '(echo in; cat orders); true'
            echo suspended; read line; read line
            """);
    awaitText(terminal, "in");
    terminal.send(CTRL_Z);
    awaitText(terminal, "suspended");
    Eventually.until("the wrapper, keeper, shell and cat stand", () -> stoppedPids().length >= 4);

    String[] pids = stoppedPids();
    script("kill -CONT " + pids[0]).awaitSuccess();
    assertThat(each(inspect(), "warnings", "code")).containsExactly("stopped_holder");

    script("kill -CONT " + String.join(" ", stoppedPids()) + "; : >orders").awaitSuccess();
    Eventually.until("the job has ended", () -> snapshot().holder().isEmpty());
  }

  private String[] stoppedPids() {
    String remedies = String.join("", each(inspect(), "warnings", "remedy"));
    return remedies.replaceAll(".*`kill -CONT ([0-9 ]+)`.*", "$1").split(" ", -1);
  }

  private Child inTerminal(String commands) throws IOException {
    Files.writeString(directory.resolve("commands"), commands);
    return script(
        "TERM=xterm exec env --default-signal script -qec 'exec sh -m commands' /dev/null");
  }

  private static void awaitText(Child terminal, String text) {
    terminal.await(text, line -> line.contains(text), Eventually.DEADLINE);
  }
}

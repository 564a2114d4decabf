package io.shmlock.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ChildTest {
  @RegisterExtension final Children children = new Children();

  static final class Echo {
    public static void main(String[] args) {
      new BufferedReader(new InputStreamReader(System.in, UTF_8))
          .lines()
          .forEach(System.out::println);
    }
  }

  @Test
  void linesAreTakenOnceInAnyOrderAndAMissingOneShowsTheRest() {
    Child echo = children.start(Jvm.running(Echo.class));
    echo.send("first");
    echo.send("second");
    echo.closeInput();

    assertThat(echo.await("sec")).isEqualTo("second");
    assertThat(echo.await("fir")).isEqualTo("first");
    assertThatThrownBy(() -> echo.await("first")).hasMessageContainingAll("ended", "| second");
    assertThat(echo.awaitExit()).isZero();
  }

  @Test
  void aLineThatCannotBeSentShowsTheChildsLastWords() {
    // The pause stands for output that is still on its way when the send fails.
    String script = "exec <&-; echo deaf; sleep 0.2; echo last words";
    try (Child child = Child.start("sh", new ProcessBuilder("sh", "-c", script))) {
      child.await("deaf");

      assertThatThrownBy(() -> child.send("hello")).hasMessageContaining("| last words");
    }
  }

  @Test
  void aJvmPicksUpNoFlagsFromTheEnvironment() {
    Child echo =
        children.start(
            Jvm.running(Echo.class)
                .env("JAVA_TOOL_OPTIONS", "-Da=1")
                .env("JDK_JAVA_OPTIONS", "-Db=1")
                .env("_JAVA_OPTIONS", "-Dc=1"));
    echo.closeInput();

    echo.awaitSuccess();
    assertThat(echo.lines()).isEmpty();
  }

  @Test
  void signalsReachAJvmBehindAForkingPrefix() {
    Child echo = children.start(Jvm.running(Echo.class).prefix("sh", "-c", "\"$@\"; exit", "sh"));
    echo.send("up");
    echo.await("up");
    ProcessHandle jvm =
        ProcessHandle.of(echo.pid()).orElseThrow().children().findFirst().orElseThrow();

    echo.stop();
    echo.send("ping");
    assertThat(echo.poll("ping"::equals, Duration.ofMillis(100))).isEmpty();
    echo.resume();
    echo.await("ping");

    children.close();
    assertThat(Signals.isGone(jvm)).isTrue();
  }
}

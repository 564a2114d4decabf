package io.shmlock.cli.attach;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot;
import io.shmlock.harness.Child;
import io.shmlock.harness.Children;
import io.shmlock.harness.Jdk;
import io.shmlock.harness.Jvm;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The packaged command, the packaged agent, and a JVM that has heard of neither. */
class AttachIT {
  private static final Path COMMAND = Path.of("target/shmlock-cli.jar").toAbsolutePath();
  private static final Path AGENT = Path.of("../jvm-agent/target/shmlock-agent.jar");
  private static final String GUARD = "guard=" + Echo.class.getName() + "#";

  @RegisterExtension final Children children = new Children();
  @TempDir Path directory;

  /** Answers each line. */
  public static final class Echo {
    private Echo() {}

    public static void main(String[] args) {
      answer("ready");
      new BufferedReader(new InputStreamReader(System.in, UTF_8)).lines().forEach(Echo::answer);
    }

    private static void answer(String line) {
      System.out.println(line);
    }
  }

  @Test
  void aRefusedAttachChangesNothingAndTheNextOneGuards() throws IOException {
    Child echo = echo(Jdk.underTest());

    Child refused = attach(COMMAND, echo.pid(), GUARD + "answer," + GUARD + "anwser,file=x.lock");
    assertThat(refused.awaitExit()).isEqualTo(64);
    assertThat(refused.output()).contains("#anwser: the class declares no such method");
    assertThat(directory.resolve("x.lock")).doesNotExist();

    requireAttachGuards(COMMAND, echo);
  }

  @Test
  void theCommandOfAnArchiveAttachesToANewerJvm() throws IOException {
    Child echo = echo(Jdk.atLeast(25).orElse(Jdk.underTest()));
    Path lib = Files.createDirectory(directory.resolve("my lib"));
    Files.copy(AGENT, lib.resolve("shmlock-agent.jar"));

    requireAttachGuards(Files.copy(COMMAND, lib.resolve("shmlock-cli.jar")), echo);
  }

  @Test
  void aProcessThatIsNoJvmGetsNoSignal() {
    Child cat = children.start(new ProcessBuilder("cat"));

    Child command = attach(COMMAND, cat.pid(), "");

    assertThat(command.awaitExit()).isEqualTo(69);
    assertThat(command.output()).contains("it is not a JVM but cat");
    cat.send("alive");
    cat.await("alive");
  }

  private void requireAttachGuards(Path jar, Child echo) throws IOException {
    Path file = directory.toRealPath().resolve("x.lock");
    Child command = attach(jar, echo.pid(), GUARD + "answer,file=x.lock");
    command.awaitSuccess();
    assertThat(command.lines()).first().asString().startsWith("guarding ").endsWith(" " + file);

    echo.send("guarded");
    echo.await("guarded");
    assertThat(LockSnapshot.of(file).counters().acquisitions()).isEqualTo(1);
  }

  private Child echo(Jdk jdk) {
    Child echo = children.start(Jvm.running(Echo.class).classPath("target/test-classes").on(jdk));
    echo.await("ready");
    return echo;
  }

  private Child attach(Path jar, long pid, String options) {
    List<String> command = Jvm.runningJar(jar).args("attach", pid, options).command();
    return children.start(new ProcessBuilder(command).directory(directory.toFile()));
  }
}

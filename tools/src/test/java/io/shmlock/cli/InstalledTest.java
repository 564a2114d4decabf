package io.shmlock.cli;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.shmlock.harness.Child;
import io.shmlock.harness.Jdk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Tests of the real launcher and jar, laid out as in the archive, in the C locale. */
abstract class InstalledTest extends LockFileTest {
  static final Path JAR = Path.of("target/shmlock-cli.jar").toAbsolutePath();

  /** A command that says "in" with its pid, and stays until it gets a line. */
  static final String STAY = "echo in $$; read line";

  /** Out of the harness's reach. */
  private final List<ProcessHandle> orphans = new ArrayList<>();

  @TempDir Path home;

  Jdk jdk = Jdk.underTest();

  @BeforeEach
  void install() throws IOException {
    Path bin = Files.createDirectory(home.resolve("bin"));
    Files.copy(Path.of("../bin/shmlock"), bin.resolve("shmlock"));
    Path lib = Files.createDirectory(home.resolve("lib"));
    Files.copy(JAR, lib.resolve(JAR.getFileName()));
  }

  /** Starts {@code shmlock}. */
  Child launch(Object... args) {
    List<String> command = new ArrayList<>(List.of(home.resolve("bin/shmlock").toString()));
    List.of(args).forEach(argument -> command.add(argument.toString()));
    return start(new ProcessBuilder(command));
  }

  /** Starts a bash script, in the lock's directory, with {@code shmlock} on its PATH. */
  Child script(String script) {
    return start(new ProcessBuilder("bash", "-c", script));
  }

  /** Skips the test unless a script succeeds, as one does that tries a tool or a privilege. */
  void assumeThat(String need, String script) {
    assumeTrue(script(script).awaitExit() == 0, "needs " + need);
  }

  void assumeTerminals() {
    assumeThat(
        "script(1) and a recent env(1)", "env --default-signal=INT script -qec true /dev/null");
  }

  /** Lets every user run the command and make files beside the lock. */
  void openToAll() {
    script("chmod -R a+rX " + home + " && chmod 777 .").awaitSuccess();
  }

  /** Takes charge of a process, which a line names last, that is about to lose its parent. */
  ProcessHandle orphan(String line) {
    long pid = Long.parseLong(line.substring(line.lastIndexOf(' ') + 1));
    ProcessHandle process = ProcessHandle.of(pid).orElseThrow();
    orphans.add(process);
    return process;
  }

  @AfterEach
  void endOrphans() {
    orphans.forEach(ProcessHandle::destroyForcibly);
  }

  private Child start(ProcessBuilder builder) {
    builder.environment().keySet().removeIf(name -> name.matches("LC_.*|.*JAVA.*_OPT.*|SHELL"));
    builder.environment().put("LANG", "C");
    builder.environment().put("SHMLOCK_CACHE", "");
    builder.environment().put("JAVA_HOME", jdk.home().toString());
    builder.environment().put("PATH", home.resolve("bin") + ":" + System.getenv("PATH"));
    return children.start(builder.directory(directory.toFile()));
  }
}

package io.shmlock.cli;

import io.shmlock.harness.Child;
import io.shmlock.harness.Jdk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Tests of the real launcher and jar, laid out as in the archive, in the C locale. */
abstract class InstalledTest extends LockFileTest {
  static final Path JAR = Path.of("target/shmlock-cli.jar").toAbsolutePath();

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

  private Child start(ProcessBuilder builder) {
    builder.environment().keySet().removeIf(name -> name.matches("LC_.*|.*JAVA.*_OPT.*|SHELL"));
    builder.environment().put("LANG", "C");
    builder.environment().put("JAVA_HOME", jdk.home().toString());
    builder.environment().put("PATH", home.resolve("bin") + ":" + System.getenv("PATH"));
    return children.start(builder.directory(directory.toFile()));
  }
}

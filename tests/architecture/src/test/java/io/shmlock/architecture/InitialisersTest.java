package io.shmlock.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import io.shmlock.SharedLock;
import io.shmlock.harness.Children;
import io.shmlock.harness.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** An Error in a class's initialiser breaks the class for good, so no lock call may run one. */
class InitialisersTest {
  @RegisterExtension final Children children = new Children();
  @TempDir Path directory;

  @Test
  void openingRunsEveryInitialiserOfTheAlgorithm() throws IOException {
    Path log = directory.resolve("classes.log");
    children
        .start(
            Jvm.running(Opener.class)
                .flags("-Xlog:class+init:file=" + log)
                .args(directory.resolve("lock")))
        .awaitSuccess();
    String initialised = Files.readString(log);

    List<String> withInitialiser =
        Checkout.classesOf("lock-impl").stream()
            .filter(type -> type.getStaticInitializer().isPresent())
            .map(JavaClass::getName)
            .filter(name -> name.startsWith("io.shmlock.internal."))
            // It needs a running Flight Recorder, and Events does without it if it fails.
            .filter(name -> !name.endsWith(".events.Recorded"))
            .map(name -> name.replace('.', '/'))
            .toList();

    assertThat(withInitialiser)
        .isNotEmpty()
        .filteredOn(name -> !initialised.contains("Initializing '" + name + "'"))
        .isEmpty();
  }

  @Test
  void theFirstWaitsRunNoInitialiserNotEvenOfTheJdk() throws IOException {
    Path file = directory.resolve("lock");
    SharedLock.open(file).close();
    Path log = directory.resolve("classes.log");
    children
        .start(Jvm.running(FirstWaits.class).flags("-Xlog:class+init:file=" + log).args(file))
        .awaitSuccess();

    List<String> duringWaits =
        Files.readAllLines(log).stream()
            .filter(line -> line.contains("Initializing '"))
            .dropWhile(line -> !line.contains("FirstWaits$Begin'"))
            .takeWhile(line -> !line.contains("FirstWaits$End'"))
            .toList();

    assertThat(duringWaits)
        .isNotEmpty()
        .filteredOn(line -> !line.contains("(no method)"))
        .isEmpty();
  }

  static final class Opener {
    public static void main(String[] args) throws IOException {
      SharedLock.open(Path.of(args[0])).close();
    }

    private Opener() {}
  }
}

package io.shmlock.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.Native;
import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.WaitStrategy;
import io.shmlock.harness.Child;
import io.shmlock.harness.Children;
import io.shmlock.harness.Jvm;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

class LibraryModulesTest {
  private static final Path API = Checkout.outputOf("lock-impl");
  private static final Path LAYOUT = Checkout.outputOf("shm-layout");

  @RegisterExtension final Children children = new Children();
  @TempDir Path directory;

  static List<Path> agronas() throws URISyntaxException {
    return List.of(originOf(IdleStrategy.class), Path.of("target/agrona-1/agrona.jar"));
  }

  @Test
  void anApplicationSeesOnlyTheApiPackage() {
    assertThat(
            ModuleFinder.of(API, LAYOUT).findAll().stream()
                .flatMap(module -> module.descriptor().exports().stream())
                .filter(export -> !export.isQualified())
                .map(ModuleDescriptor.Exports::source))
        .containsExactly("io.shmlock");
  }

  @Test
  void theLibraryBringsAgronaAndJnaAndNothingElse() throws XPathExpressionException {
    List<String> brought = new ArrayList<>();
    for (String module : List.of(".", "shm-layout", "lock-impl")) {
      brought.addAll(runtimeDependenciesOf(module));
    }
    assertThat(brought).containsOnly("shmlock-layout", "agrona", "jna");
  }

  @ParameterizedTest
  @MethodSource("agronas")
  void itWaitsInEveryWayOnTheModulePath(Path agrona) throws Exception {
    Path file = directory.resolve("lock");
    String modulePath =
        Stream.of(API, LAYOUT, originOf(Native.class), agrona)
            .map(Path::toString)
            .collect(Collectors.joining(":"));
    Jvm waiter =
        Jvm.running(Waiter.class)
            .withoutDefaultFlags()
            .classPath(originOf(Waiter.class).toString())
            .flags("--module-path", modulePath, "--add-modules", "io.shmlock")
            .args(file);
    Child child;
    try (SharedLock lock = SharedLock.open(file)) {
      lock.lock();
      child = children.start(waiter);
      child.await("gave up twice in module io.shmlock");
      lock.unlock();
    }
    child.await("locked");
    child.awaitSuccess();
  }

  /** Waits for a lock that the test holds. */
  static final class Waiter {
    public static void main(String[] args) throws Exception {
      Path file = Path.of(args[0]);
      LockOptions idling =
          LockOptions.defaults().withWaitStrategy(WaitStrategy.idle(YieldingIdleStrategy::new));
      try (SharedLock sleeper = SharedLock.open(file);
          SharedLock idler = SharedLock.open(file, idling)) {
        if (!sleeper.tryLock(Duration.ofMillis(50)) && !idler.tryLock(Duration.ofMillis(50))) {
          System.out.println("gave up twice in " + SharedLock.class.getModule());
        }
        idler.lock();
        System.out.println("locked");
        idler.unlock();
      }
    }

    private Waiter() {}
  }

  private static List<String> runtimeDependenciesOf(String module) throws XPathExpressionException {
    String query =
        "/*/*[local-name()='dependencies']"
            + "/*[not(*[local-name()='scope'][.='test' or .='provided'])]"
            + "/*[local-name()='artifactId']";
    InputSource pom = new InputSource(Checkout.pomOf(module).toUri().toString());
    NodeList found =
        (NodeList)
            XPathFactory.newInstance().newXPath().evaluate(query, pom, XPathConstants.NODESET);
    List<String> names = new ArrayList<>();
    for (int i = 0; i < found.getLength(); i++) {
      names.add(found.item(i).getTextContent());
    }
    return names;
  }

  private static Path originOf(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }
}

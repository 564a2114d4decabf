package io.shmlock.hosts;

import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.shmlock.LockSnapshot;
import io.shmlock.harness.Children;
import io.shmlock.harness.Eventually;
import io.shmlock.harness.Jvm;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A directory with the path of a lock, and puppets that end with the test. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class HostFixture {
  @RegisterExtension final Children children = new Children();
  @TempDir Path directory;
  Path file;

  @BeforeEach
  final void nameTheFile() {
    file = directory.resolve("orders.lock");
  }

  static Jvm puppet() {
    return Jvm.running(Puppet.class);
  }

  Remote start() {
    return start(puppet());
  }

  Remote start(Jvm jvm) {
    return new Remote(children.start(jvm));
  }

  /** A puppet that holds the lock. */
  Remote holder() {
    return start().does("open", file).does("lock");
  }

  LockSnapshot snapshot() {
    return snapshotOf(file);
  }

  static LockSnapshot snapshotOf(Path path) {
    try {
      return LockSnapshot.of(path);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void awaitQueue(int length) {
    Eventually.until(length + " threads wait", () -> snapshot().queueLength() == length);
  }

  /** Tells whether a command exists and exits with 0. */
  static boolean succeeds(String... command) {
    try {
      ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
      Process process = builder.redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
      return process.onExit().join().exitValue() == 0;
    } catch (IOException noSuchProgram) {
      return false;
    }
  }

  static void assumeThisWorks(String what, String... command) {
    assumeTrue(succeeds(command), () -> "needs " + what + ": " + List.of(command) + " fails");
  }

  /** The command that makes namespaces, as root or else within a user namespace, or a skip. */
  static String[] unshare(String... options) {
    for (List<String> start : List.of(List.of("unshare"), List.of("unshare", "--map-root-user"))) {
      List<String> command = new ArrayList<>(start);
      command.addAll(List.of(options));
      List<String> probe = new ArrayList<>(command);
      probe.add("true");
      if (succeeds(probe.toArray(String[]::new))) {
        return command.toArray(String[]::new);
      }
    }
    return abort("needs the right to unshare " + String.join(" ", options));
  }

  /** A puppet with a tmpfs on a directory, which no other process sees. */
  static Jvm puppetWithTmpfs(Path mountPoint, String options) {
    return puppet()
        .prefix(unshare("--mount", "--propagation=private"))
        .prefix("sh", "-c", "mount -t tmpfs -o " + options + " tmpfs \"$0\" && exec \"$@\"")
        .prefix(mountPoint.toString());
  }
}

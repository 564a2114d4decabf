package io.shmlock.cli.attach;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * The process to attach to, as /proc shows it. Attaching sends SIGQUIT, which kills anything but a
 * JVM that is ready for it, and Java 17 does not look first.
 */
final class TargetProcess {
  private static final int SIGQUIT = 3;

  private final long pid;
  private final Path directory;

  TargetProcess(long pid) {
    this.pid = pid;
    this.directory = Path.of("/proc", Long.toString(pid));
  }

  void requireRunningJvm() throws IOException {
    List<String> status = read("status");
    String process = field(status, "Tgid");
    if (!process.equals(Long.toString(pid))) {
      throw unreachable("it is a thread. Its process is " + process + ".");
    }
    if (read("maps").stream().noneMatch(mapping -> mapping.contains("/libjvm.so"))) {
      throw unreachable("it is not a JVM but " + field(status, "Name") + ". jps lists the JVMs.");
    }
    if (field(status, "State").toUpperCase(Locale.ROOT).startsWith("T")) {
      throw unreachable("it is stopped. Let it go on with kill -CONT " + pid + ".");
    }
    if (!catchesQuit(status) && !isListening(status)) {
      throw unreachable("the JVM is still starting, or takes no attach. Use -javaagent.");
    }
  }

  void requireSees(Path jar) {
    if (!Files.isRegularFile(Path.of(directory.resolve("root") + jar.toString()))) {
      throw unreachable(
          "it cannot see " + jar + ". Put the agent's jar where it can, and name it with --agent.");
    }
  }

  private static boolean catchesQuit(List<String> status) {
    return new BigInteger("0" + field(status, "SigCgt"), 16).testBit(SIGQUIT - 1);
  }

  /** With -Xrs a JVM catches no signal, and opens its socket at the start. */
  private boolean isListening(List<String> status) {
    String ownPid = field(status, "NSpid").replaceFirst(".*\\s", "");
    return Files.exists(directory.resolve("root/tmp/.java_pid" + ownPid));
  }

  private List<String> read(String name) throws IOException {
    try {
      return Files.readAllLines(directory.resolve(name), ISO_8859_1);
    } catch (NoSuchFileException absent) {
      throw unreachable("there is no such process. jps lists the JVMs.");
    } catch (AccessDeniedException foreign) {
      throw unreachable("it belongs to another user. Run this command as that user.");
    }
  }

  private static String field(List<String> status, String name) {
    return status.stream()
        .filter(line -> line.startsWith(name + ":"))
        .map(line -> line.substring(name.length() + 1).strip())
        .findFirst()
        .orElse("");
  }

  private Failure unreachable(String why) {
    return new Failure(ExitCode.UNAVAILABLE, "cannot attach to " + pid + ": " + why);
  }
}

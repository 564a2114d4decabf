package io.shmlock.cli.attach;

import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Subcommand;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code shmlock attach}. */
@Command(
    name = "attach",
    description = {
      "Load the agent into a running JVM, to watch its locks or guard its methods.",
      "If the agent refuses an option, nothing changes and the JVM runs on."
    },
    footer = {
      "  shmlock attach 4711 watchdog=500ms",
      "  shmlock attach 4711 guard=com.acme.Journal#append,file=/dev/shm/journal.lock"
    })
public final class Attach extends Subcommand {
  private static final String JAR = "shmlock-agent.jar";

  @Parameters(index = "0", paramLabel = "PID", description = "The JVM's process id.")
  long pid;

  @Parameters(
      index = "1..*",
      paramLabel = "OPTIONS",
      description =
          "As for -javaagent: NAME=VALUE, with commas between. The names are guard, file, shared,"
              + " timeout, onOwnerDeath, config, label, capacity, permissions, watchdog and jmx.")
  List<String> options = new ArrayList<>();

  @Option(
      names = "--agent",
      paramLabel = "JAR",
      description = "The agent's jar as that JVM sees it, such as a copy in its container.")
  @Nullable Path agent;

  @Override
  public Integer call() throws IOException {
    if (pid <= 0) {
      throw misuse("PID must be a process id, not " + pid);
    }
    if (ModuleLayer.boot().findModule("jdk.attach").isEmpty()) {
      throw new Failure(
          ExitCode.UNAVAILABLE,
          "this Java runtime lacks the module jdk.attach. Set JAVA_HOME to a JDK.");
    }
    Path jar = agent != null ? agent.toAbsolutePath() : bundledAgent();
    TargetProcess target = new TargetProcess(pid);
    target.requireRunningJvm();
    target.requireSees(jar);
    for (String line : AgentCall.make(pid, jar, String.join(",", options))) {
      out().println(Printable.of(line));
    }
    return ExitCode.OK;
  }

  /** Beside this jar in an archive, or in its own module in a checkout. */
  private static Path bundledAgent() throws IOException {
    Path own;
    try {
      own = Path.of(Attach.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IOException("cannot find the command's own jar", e);
    }
    return Stream.of(JAR, "../../jvm-agent/target/" + JAR)
        .map(place -> own.resolveSibling(place).normalize())
        .filter(Files::isRegularFile)
        .findFirst()
        .orElseThrow(
            () ->
                new Failure(
                    ExitCode.UNAVAILABLE,
                    "cannot find " + own.resolveSibling(JAR) + ". Name the jar with --agent."));
  }
}

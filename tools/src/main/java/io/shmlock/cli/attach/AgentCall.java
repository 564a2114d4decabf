package io.shmlock.cli.attach;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.tools.attach.AgentInitializationException;
import com.sun.tools.attach.AgentLoadException;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** One request to the agent, and its answer. The agent's AttachRequest describes the format. */
final class AgentCall {
  /** What the JVM takes for the jar's path and its argument together. */
  private static final int MOST_BYTES = 1024;

  private static final int OLDEST_JAVA = 17;

  private AgentCall() {}

  /** Returns the agent's lines for the user. */
  static List<String> make(long pid, Path jar, String options) {
    String replyProperty =
        "shmlock.agent.reply." + Long.toHexString(ThreadLocalRandom.current().nextLong());
    String request = String.join("\n", replyProperty, Path.of("").toAbsolutePath() + "", options);
    if ((jar + "=" + request).getBytes(UTF_8).length > MOST_BYTES) {
      throw new Failure(
          ExitCode.USAGE,
          "the options and paths are longer than the "
              + MOST_BYTES
              + " bytes that an attach can carry. Put the options in a file, and say config=FILE.");
    }
    List<String> reply = send(pid, jar, request, replyProperty).lines().toList();
    if (reply.isEmpty()) {
      throw failure(pid, jar + " gave no answer. Is it shmlock's agent?");
    }
    List<String> lines = reply.subList(1, reply.size());
    if (!reply.get(0).equals("ok")) {
      throw new Failure(
          ExitCode.USAGE, "nothing was changed in " + pid + ": " + String.join(" ", lines));
    }
    return lines;
  }

  private static String send(long pid, Path jar, String request, String replyProperty) {
    try {
      VirtualMachine jvm = VirtualMachine.attach(Long.toString(pid));
      try {
        requireRecent(pid, jvm.getSystemProperties().getProperty("java.specification.version", ""));
        jvm.loadAgent(jar.toString(), request);
        return jvm.getSystemProperties().getProperty(replyProperty, "");
      } finally {
        jvm.detach();
      }
    } catch (AgentLoadException | AgentInitializationException e) {
      throw failure(
          pid,
          "it did not load the agent ("
              + String.valueOf(e.getMessage()).strip()
              + "). Its user must be able to read "
              + jar
              + ", and its standard error may say more.");
    } catch (AttachNotSupportedException | IOException e) {
      throw failure(
          pid, e.getMessage() + ". Run this command as the JVM's user, or use -javaagent.");
    }
  }

  private static void requireRecent(long pid, String version) {
    if (version.startsWith("1.")
        || (version.matches("\\d{1,9}") && Integer.parseInt(version) < OLDEST_JAVA)) {
      throw failure(pid, "it runs Java " + version + ", and the agent needs 17 or later.");
    }
  }

  private static Failure failure(long pid, String why) {
    return new Failure(ExitCode.UNAVAILABLE, "cannot attach to " + pid + ": " + why);
  }
}

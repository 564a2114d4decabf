package io.shmlock.agent;

import io.shmlock.agent.options.Refusal;
import java.nio.file.Path;
import java.util.List;

/**
 * The argument of an attach. The attach mechanism carries no answer, so {@code shmlock attach}
 * sends three lines: the name of a system property, its working directory, and the options. The
 * answer goes into that property: {@code ok} or {@code refused}, and then lines for the user. Other
 * tools, such as jcmd, send the options alone.
 */
record AttachRequest(String replyProperty, Path directory, String options) {
  private static final String REPLY_PREFIX = "shmlock.agent.reply.";

  static AttachRequest of(String text) {
    String[] lines = text.split("\n", 3);
    return text.startsWith(REPLY_PREFIX) && lines.length == 3
        ? new AttachRequest(lines[0], Path.of(lines[1]), lines[2])
        : new AttachRequest("", Path.of("").toAbsolutePath(), text);
  }

  void accept(List<String> outcome) {
    if (!replyProperty.isEmpty()) {
      System.setProperty(replyProperty, "ok\n" + String.join("\n", outcome));
    }
  }

  void refuse(Refusal refusal) {
    if (replyProperty.isEmpty()) {
      throw refusal;
    }
    System.setProperty(replyProperty, "refused\n" + refusal.getMessage());
  }
}

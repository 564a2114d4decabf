package io.shmlock.cli.process;

import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.console.OperatingSystem;
import io.shmlock.cli.console.Printable;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A member, and what /proc adds to it.
 *
 * @param localPid its pid in this process's PID namespace, if that is known
 * @param pidIsGone whether it lives although its pid, which is of this namespace, cannot be found
 * @param sameClock whether, as far as can be seen, the times that it notes can be read here
 * @param stoppedBelow of a wrapper, the pids of its descendants that a signal has stopped
 */
public record MemberProcess(
    Member member,
    Optional<Long> localPid,
    Activity activity,
    boolean pidIsGone,
    boolean sameClock,
    List<Long> stoppedBelow) {
  /** How the label of {@code shmlock run} begins. */
  public static final String WRAPPER_LABEL = "shmlock run ";

  public static boolean isWrapper(Member member) {
    return member.label().startsWith(WRAPPER_LABEL);
  }

  public boolean stopped() {
    return activity == Activity.STOPPED || activity == Activity.FROZEN;
  }

  /** {@code alive}, {@code stopped} or {@code dead}. */
  public String status() {
    if (!member.alive()) {
      return "dead";
    }
    return stopped() ? "stopped" : "alive";
  }

  /** The status for people, which also says what kind of stop it is, or that none would show. */
  public String fullStatus() {
    return switch (activity) {
      case FROZEN -> "stopped (frozen)";
      case UNKNOWN -> "alive (unknown if stopped)";
      default -> status();
    };
  }

  /** How to let it go on if it is stopped. */
  public String howToResume() {
    if (activity == Activity.FROZEN) {
      return "Unpause its container or thaw its cgroup"
          + localPid.map(pid -> ", which /proc/" + pid + "/cgroup names").orElse("");
    }
    String below = stoppedBelow.stream().map(pid -> " " + pid).collect(Collectors.joining());
    return localPid
        .map(pid -> "Resume it with `kill -CONT " + pid + below + "`")
        .orElse("Resume it with SIGCONT from its own container");
  }

  /** Its pid and label, printable. */
  public String name() {
    String here = localPid.map(pid -> "; here it is " + pid).orElse("");
    return "pid "
        + member.pid()
        + (member.foreignPidNamespace() ? " (of another PID namespace" + here + ")" : "")
        + (member.label().isEmpty() ? "" : " " + Printable.quoted(member.label()));
  }

  /** What an operator can do if this live member keeps the lock too long. */
  public String howToEndHold(Path file, List<Member> members) {
    return howToEnd(file, members, "; the lock then passes on, and the next holder is told.");
  }

  /** The same for a reader, or a writer that has yet to get past the readers. */
  public String howToEndRead(Path file, List<Member> members) {
    return howToEnd(file, members, "; the others then go on, and no mark is left.");
  }

  private String howToEnd(Path file, List<Member> members, String then) {
    if (activity == Activity.FROZEN) {
      return howToResume() + ", or end it from there" + then;
    }
    long pid = localPid.orElse(0L);
    String kill = (OperatingSystem.isWindows() ? "`taskkill /F /T /PID " : "`kill ") + pid + "`";
    if (localPid.isEmpty()) {
      return "Look at it from its own container, or kill it there" + then;
    } else if (pidIsGone) {
      List<Long> bystanders = members.stream().filter(Member::alive).map(Member::pid).toList();
      return "That pid is gone or hidden, as when `shmlock run` is killed and its command runs on."
          + " Besides the members, the file is open in "
          + FileUsers.describe(file, bystanders)
          + ". Wait for the command or kill it"
          + then;
    } else if (isWrapper(member)) {
      // The lock outlasts a wrapper that is killed, and the mark depends on how the command ends.
      return (stopped() ? howToResume() + ", and then wait" : "Wait")
          + " for its command, or end that with "
          + kill
          + "; the lock passes on when the command has ended.";
    } else if (stopped()) {
      return howToResume() + ", or end it with `kill -9 " + pid + "`" + then;
    }
    return "See what it does with `jstack " + pid + "`, or end it with " + kill + then;
  }
}

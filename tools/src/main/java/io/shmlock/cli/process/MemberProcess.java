package io.shmlock.cli.process;

import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.console.Printable;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A member, and what /proc adds to it.
 *
 * @param pidIsGone whether it lives although its pid cannot be found
 */
public record MemberProcess(Member member, boolean stopped, boolean pidIsGone) {
  /** Looks the process up, unless its pid means nothing here. */
  public static MemberProcess of(Member member, Words words) {
    if (!member.alive() || member.foreignPidNamespace()) {
      return new MemberProcess(member, false, false);
    }
    long start = words.get(MemberRecord.processStart(member.slot()));
    Optional<ProcessStat> process =
        ProcessStat.of(member.pid())
            .filter(stat -> !stat.isZombie() && (start == 0 || stat.startTicks() == start));
    return new MemberProcess(
        member, process.filter(ProcessStat::isStopped).isPresent(), process.isEmpty());
  }

  /** {@code alive}, {@code stopped} or {@code dead}. */
  public String status() {
    if (!member.alive()) {
      return "dead";
    }
    return stopped ? "stopped" : "alive";
  }

  /** Its pid and label, printable. */
  public String name() {
    return "pid "
        + member.pid()
        + (member.foreignPidNamespace() ? " (of another PID namespace)" : "")
        + (member.label().isEmpty() ? "" : " " + Printable.quoted(member.label()));
  }

  /** What an operator can do if this live member keeps the lock too long. */
  public String howToEndHold(Path file, List<Member> members) {
    String then = "; the lock then passes on, and the next holder is told.";
    long pid = member.pid();
    if (member.foreignPidNamespace()) {
      return "Look at it from its own container, or kill it there" + then;
    } else if (pidIsGone) {
      List<Long> bystanders = members.stream().filter(Member::alive).map(Member::pid).toList();
      return "That pid is gone or hidden, as when `shmlock run` is killed and its command runs on."
          + " Besides the members, the file is open in "
          + FileUsers.describe(file, bystanders)
          + ". Wait for the command or kill it"
          + then;
    } else if (stopped) {
      return "Resume it with `kill -CONT " + pid + "`, or end it with `kill -9 " + pid + "`" + then;
    } else if (member.label().startsWith("shmlock run")) {
      return "Wait for its command, or end that with `kill " + pid + "`" + then;
    }
    return "See what it does with `jstack " + pid + "`, or end it with `kill " + pid + "`" + then;
  }
}

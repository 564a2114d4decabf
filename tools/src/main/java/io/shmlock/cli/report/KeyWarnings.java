package io.shmlock.cli.report;

import io.shmlock.KeySnapshot;
import io.shmlock.LockSnapshot.Holder;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.console.KeyNames;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.process.MemberProcess;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The {@link Warning}s about a table's keys: one for each process, however many keys it has. */
record KeyWarnings(Reading reading, Keys keys) {
  List<Warning> all() {
    List<Warning> warnings = new ArrayList<>();
    byProcess(key -> key.holder().filter(Holder::alive).map(Holder::member).stream().toList())
        .forEach((member, held) -> about(member, held, false).ifPresent(warnings::add));
    byProcess(KeySnapshot::readers)
        .forEach((member, read) -> about(member, read, true).ifPresent(warnings::add));
    String clear = "`shmlock repair --mark-consistent " + Printable.shellWord(reading.name());
    if (reading.lock.inconsistent()) {
      warnings.add(
          new Warning(
              "inconsistent",
              "The table was damaged and may have lost marks, so every key reads as marked.",
              "Check all the data that it guards, then run " + clear + "`."));
    } else if (!keys.marked().isEmpty()) {
      warnings.add(
          new Warning(
              "inconsistent",
              "A holder of " + KeyNames.of(keys.marked()) + " died. The data may be half changed.",
              "The next holder should mend them and call markConsistent(). If you have checked"
                  + " them yourself, run "
                  + clear
                  + " --key KEY`, or leave out --key for all."));
    }
    if (reading.wholeTable.orElseThrow().isFull()) {
      warnings.add(
          new Warning(
              "keys_full",
              "As many keys are held or marked as the table has room for, so no other can be had.",
              "Clear marks, or stop its users and make a larger one with `shmlock create --keys`."));
    }
    return warnings;
  }

  private Optional<Warning> about(Member member, List<KeySnapshot> its, boolean reader) {
    MemberProcess process = reading.process(member);
    List<KeySnapshot> awaited = its.stream().filter(this::hasLongWait).toList();
    String role = reader ? "reader" : "holder";
    String code;
    String news;
    if (process.stopped()) {
      code = "stopped_" + role;
      news = "is " + process.fullStatus() + ", and keeps " + KeyNames.of(its) + ".";
    } else if (process.pidIsGone()) {
      code = "unseen_" + role;
      news = "has " + KeyNames.of(its) + ". It cannot be found, but the kernel says that it lives.";
    } else if (!awaited.isEmpty()) {
      code = reader ? "long_read" : "long_hold";
      news = "has " + KeyNames.of(awaited) + ", for which others have waited a second or more.";
    } else {
      return Optional.empty();
    }
    List<Member> members = reading.lock.members();
    return Optional.of(
        new Warning(
            code,
            "A " + role + ", " + process.name() + ", " + news,
            reader
                ? process.howToEndRead(reading.path, members)
                : process.howToEndHold(reading.path, members)));
  }

  private boolean hasLongWait(KeySnapshot key) {
    return key.waiters().stream()
        .flatMap(waiter -> reading.waited(waiter).stream())
        .anyMatch(waited -> waited.compareTo(Warning.LONG_HOLD) >= 0);
  }

  private Map<Member, List<KeySnapshot>> byProcess(Function<KeySnapshot, List<Member>> inside) {
    Map<Member, List<KeySnapshot>> groups = new LinkedHashMap<>();
    for (KeySnapshot key : keys.all()) {
      for (Member member : inside.apply(key)) {
        groups.computeIfAbsent(member, first -> new ArrayList<>()).add(key);
      }
    }
    return groups;
  }
}

package io.shmlock.cli.report;

import io.shmlock.LockSnapshot.Holder;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.LockSnapshot.Waiter;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Times;
import io.shmlock.cli.health.Fault;
import io.shmlock.cli.process.MemberProcess;
import io.shmlock.layout.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Something that an operator should know, and what to do about it. Both texts are printable. */
record Warning(String code, String message, String remedy) {
  static final Duration LONG_HOLD = Duration.ofSeconds(1);

  static List<Warning> about(Reading reading) {
    String file = Printable.shellWord(reading.name());
    List<Warning> warnings = new ArrayList<>();
    for (Fault fault : reading.faults) {
      if (!fault.isHarmless()) {
        warnings.add(new Warning(fault.code(), fault.text(), fault.remedy(file)));
      }
    }
    reading.lock.holder().flatMap(holder -> about(holder, reading)).ifPresent(warnings::add);
    if (reading.keys.isPresent()) {
      warnings.addAll(new KeyWarnings(reading, reading.keys.get()).all());
    } else {
      for (Member reader : reading.liveReaders()) {
        aboutReader(reading.process(reader), reading).ifPresent(warnings::add);
      }
    }
    Optional<MemberProcess> writer = reading.drainingWriter().map(reading::process);
    if (reading.hasStoppedWriter()) {
      warnings.add(
          new Warning(
              "stopped_writer",
              "The next writer, " + writer.get().name() + ", is stopped, and keeps all others out.",
              writer.get().howToEndRead(reading.path, reading.lock.members())));
    }
    for (Waiter waiter : reading.lock.waiters()) {
      MemberProcess process = reading.process(waiter.member());
      if (process.stopped() && !writer.equals(Optional.of(process))) {
        warnings.add(
            new Warning(
                "stopped_waiter",
                "A waiter, " + process.name() + ", is stopped. The others pass it by.",
                process.howToResume() + "."));
      }
    }
    // A data file's mark is harmless: the next transaction undoes a dead one, and clears it.
    if (reading.lock.inconsistent() && reading.layout.kind() == Kind.LOCK) {
      warnings.add(
          new Warning(
              "inconsistent",
              "A holder died, and the data that the lock guards may be half changed.",
              "The next holder should mend it and call markConsistent(). If you have checked it"
                  + " yourself, run `shmlock repair --mark-consistent "
                  + file
                  + "`."));
    }
    if (reading.liveMembers() == reading.lock.capacity()) {
      warnings.add(
          new Warning(
              "table_full",
              "Every member slot is taken, so no other process can open the lock.",
              "Close it in one process, or stop them all, " + howToEnlarge(reading) + "."));
    }
    return warnings;
  }

  private static String howToEnlarge(Reading reading) {
    String anew = "delete the file and make a larger one with `shmlock create --capacity N";
    return switch (reading.layout.kind()) {
      case LOCK -> anew + "`";
      case KEYS -> anew + " --keys " + reading.layout.extent() + "`";
      case DATA ->
          "save the data with `shmlock export`, move the file away and make a larger one with"
              + " `shmlock import --capacity N`";
    };
  }

  private static Optional<Warning> aboutReader(MemberProcess process, Reading reading) {
    Duration waited = reading.drainedFor().orElse(Duration.ZERO);
    String code;
    String news;
    if (process.stopped()) {
      code = "stopped_reader";
      news = "is " + process.fullStatus() + ", and keeps writers out.";
    } else if (process.pidIsGone()) {
      code = "unseen_reader";
      news = "cannot be found, but the kernel says that it lives.";
    } else if (waited.compareTo(LONG_HOLD) >= 0) {
      code = "long_read";
      news = "has kept a writer waiting for " + Times.format(waited) + ".";
    } else {
      return Optional.empty();
    }
    String message = "A reader, " + process.name() + ", " + news;
    return Optional.of(
        new Warning(code, message, process.howToEndRead(reading.path, reading.lock.members())));
  }

  private static Optional<Warning> about(Holder holder, Reading reading) {
    MemberProcess process = reading.process(holder.member());
    Duration held = reading.heldAtLeast(holder).orElse(Duration.ZERO);
    boolean isLong = held.compareTo(LONG_HOLD) >= 0;
    String code;
    String news;
    if (!holder.alive()) {
      return Optional.empty();
    } else if (process.stopped()) {
      code = "stopped_holder";
      news = "is " + process.fullStatus() + ", and keeps the lock.";
    } else if (process.pidIsGone()) {
      code = "unseen_holder";
      news = "cannot be found, but the kernel says that it lives.";
    } else if (isLong && !reading.lock.waiters().isEmpty()) {
      code = "long_hold";
      news = "has had the lock for " + Times.format(held) + ", and others wait.";
    } else {
      return Optional.empty();
    }
    String message = "The holder, " + process.name() + ", " + news;
    return Optional.of(
        new Warning(code, message, process.howToEndHold(reading.path, reading.lock.members())));
  }
}

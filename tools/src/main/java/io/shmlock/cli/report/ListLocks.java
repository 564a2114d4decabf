package io.shmlock.cli.report;

import com.google.gson.stream.JsonWriter;
import io.shmlock.LockSnapshot.Holder;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.LockSnapshot.State;
import io.shmlock.cli.console.Arguments;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.cli.console.Failure;
import io.shmlock.cli.console.Json;
import io.shmlock.cli.console.OperatingSystem;
import io.shmlock.cli.console.Printable;
import io.shmlock.cli.console.Subcommand;
import io.shmlock.cli.console.Table;
import io.shmlock.cli.console.Times;
import io.shmlock.cli.health.Remains;
import io.shmlock.layout.file.LockFileException;
import io.shmlock.layout.file.RawFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Describes the lock files of a directory. They are known by their contents, not their names. */
@Command(
    name = "list",
    description = "List the lock files in a directory.",
    footer = {"  shmlock list", "  shmlock list --json /run/trading"})
public final class ListLocks extends Subcommand {
  /** A lock file that could not be read. */
  private record Unread(Path path, String state, String error) {}

  /** The one process that a row names. */
  private record Occupant(Member member, String role, boolean dead, boolean stopped) {
    /** The dead come first, then the stopped, and among equals a holder. */
    static Optional<Occupant> of(Reading reading) {
      List<Occupant> all = new ArrayList<>();
      reading.holders().forEach(one -> all.add(of(reading, one.member(), "holder", !one.alive())));
      reading.liveReaders().forEach(reader -> all.add(of(reading, reader, "reader", false)));
      boolean dead = reading.lock.state() == State.HOLDER_DEAD;
      reading.lock.drainingWriter().ifPresent(one -> all.add(of(reading, one, "writer", dead)));
      return all.stream()
          .max(Comparator.comparing(Occupant::dead).thenComparing(Occupant::stopped));
    }

    private static Occupant of(Reading reading, Member member, String role, boolean dead) {
      return new Occupant(member, role, dead, reading.process(member).stopped());
    }
  }

  @Parameters(
      paramLabel = "DIR",
      arity = "0..1",
      description = "The directory (default /dev/shm, or off Linux the temporary directory).")
  private Path directory =
      Path.of(OperatingSystem.isLinux() ? "/dev/shm" : System.getProperty("java.io.tmpdir"));

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  private final List<Reading> readings = new ArrayList<>();
  private final List<Unread> unread = new ArrayList<>();
  private int denied;

  @Override
  public Integer call() throws IOException {
    // The JDK would open a FIFO to list it, and wait for a writer.
    if (!Files.readAttributes(directory, BasicFileAttributes.class).isDirectory()) {
      throw new NotDirectoryException(directory.toString());
    }
    try (Stream<Path> files = Files.list(directory)) {
      for (Path file : files.sorted().toList()) {
        look(file);
      }
    }
    if (json) {
      Json.print(out(), this::write);
    } else if (readings.isEmpty() && unread.isEmpty()) {
      tell("no lock files in " + Arguments.name(directory));
    } else {
      print();
    }
    if (denied > 0) {
      tell("left out " + denied + (denied == 1 ? " file" : " files") + " that you may not read");
    }
    return ExitCode.OK;
  }

  /** Only what would befall every file ends the list. */
  private void look(Path file) throws IOException {
    try {
      if (Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
        readings.add(Reading.of(file));
      }
    } catch (AccessDeniedException e) {
      denied++;
    } catch (FileSystemException leadsNowhere) {
      // It has been deleted, or is a broken link.
    } catch (LockFileException e) {
      switch (e.reason()) {
        case DENIED -> denied++;
        case MISSING, EMPTY -> {}
        case NEWER -> unread.add(new Unread(file, "newer", Failure.describe(e)));
        case FOREIGN, SHORT, DAMAGED -> {
          if (isOurs(file)) {
            unread.add(new Unread(file, "damaged", Failure.describe(e)));
          }
        }
        case UNSUPPORTED, SYSTEM -> throw e;
        default -> unread.add(new Unread(file, "unreadable", Failure.describe(e)));
      }
    } catch (IOException e) {
      unread.add(new Unread(file, "unreadable", Failure.describe(e)));
    }
  }

  private static boolean isOurs(Path file) throws IOException {
    try (RawFile raw = RawFile.open(file)) {
      return Remains.of(raw).fault().isPresent();
    } catch (LockFileException foreign) {
      return false;
    }
  }

  private void print() {
    Table table =
        new Table(
            "FILE", "STATE", ">MEMBERS", ">WAITERS", ">HELD", ">PID", "KIND", ">READERS", "LABEL");
    List<Member> holders = new ArrayList<>();
    for (Reading reading : readings) {
      Optional<Holder> holder = reading.lock.holder();
      Optional<Occupant> occupant = Occupant.of(reading);
      Optional<Member> inside = occupant.map(Occupant::member);
      inside.ifPresent(holders::add);
      table.add(
          fileName(reading.path),
          occupant
              .filter(one -> one.stopped() && reading.state() == State.HELD)
              .map(one -> one.role() + " stopped")
              .orElse(Reading.spelling(reading.state()).replace('_', ' ')),
          reading.liveMembers() + "/" + reading.lock.capacity(),
          reading.waitingThreads(),
          holder
              .map(held -> reading.heldAtLeast(held).map(Times::format).orElse("unknown"))
              .orElse("-"),
          inside.map(TextReport::pid).orElse("-"),
          reading.kind(),
          reading.liveReaders().size(),
          inside.map(TextReport::label).orElse("-"));
    }
    for (Unread file : unread) {
      String state = file.state().replace('_', ' ');
      table.add(fileName(file.path()), state, "-", "-", "-", "-", "-", "-", "-");
    }
    table.lines("").forEach(out()::println);
    TextReport.keyToPids(holders, "").forEach(out()::println);
  }

  private void write(JsonWriter writer) throws IOException {
    writer.name("locks").beginArray();
    for (Reading reading : readings) {
      new JsonReport(reading, writer.beginObject()).writeFields();
      writer.endObject();
    }
    for (Unread file : unread) {
      writer.beginObject().name("path").value(Arguments.name(file.path()));
      writer.name("state").value(file.state()).name("error").value(file.error()).endObject();
    }
    writer.endArray();
  }

  private static String fileName(Path path) {
    String name = Arguments.name(path);
    return Printable.of(name.substring(name.lastIndexOf(File.separatorChar) + 1));
  }
}

package io.shmlock.layout.file;

import io.shmlock.layout.ClaimRecord;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Layout;
import io.shmlock.layout.os.Contents;
import io.shmlock.layout.os.Mapping;
import io.shmlock.layout.os.Platform;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A visit in plain Java. It asks for the same two proofs as a {@link PortableHost}. */
final class PortableVisit implements Visit {
  /** A probe holds its bytes for a moment. */
  private static final int TRIES_PAST_PROBES = 10;

  private final Path path;
  private final Path real;
  private final PlainFile file;

  // Guarded by this monitor.
  private @Nullable SideFile side;
  private @Nullable SoleUse sole;
  private boolean closed;

  private PortableVisit(Path path, Path real, PlainFile file) {
    this.path = path;
    this.real = real;
    this.file = file;
  }

  static Visit open(Path path, boolean writable) throws LockFileException {
    try {
      for (Patience patience = new Patience(path); !patience.isOver(); ) {
        Path real = PlainPlace.resolve(path);
        if (!Files.exists(real)) {
          throw Refusals.missing(path);
        }
        PlainFile file = PlainFile.open(real, writable);
        if (file != null) {
          return new PortableVisit(path, real, file);
        }
      }
    } catch (IOException e) {
      throw LockFileException.of(path, writable ? "open it for writing" : "read it", e);
    }
    throw Refusals.restless(path);
  }

  static boolean hasSideFile(Path path) {
    try {
      return Files.isRegularFile(SideFile.pathBeside(PlainPlace.resolve(path)));
    } catch (IOException | InvalidPathException noPortableMemberGetsThere) {
      return false;
    }
  }

  /** Tells whether portable members have a file open under a name, be it still there or not. */
  static boolean isInUse(Path path) throws LockFileException {
    if (!hasSideFile(path)) {
      return false;
    }
    try (SideFile side = SideFile.find(PlainPlace.resolve(path))) {
      return side != null && SideClaims.isInUse(side);
    } catch (IOException e) {
      throw LockFileException.of(path, "find out whether it is in use", e);
    }
  }

  /** Tells whether a claim record names a process that may live. It needs no side file. */
  static boolean hasTenants(Contents<?> file, int slots) throws IOException {
    long size = file.size();
    for (int member = 0; member < slots && ClaimRecord.of(member) < size; member++) {
      if (isVouchedFor(file, member, GateWord.MAX_INCARNATION)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean isPortable() {
    return true;
  }

  @Override
  public Contents<?> contents() {
    return file;
  }

  /** Through a descriptor of its own, which an interrupt may close. */
  @Override
  public Mapping map(int length) throws IOException {
    while (true) {
      try (PlainFile again = PlainFile.open(real, false)) {
        if (again == null || !again.key().equals(file.key())) {
          throw Refusals.restless(path);
        }
        return again.map(0, length, false);
      } catch (ClosedByInterruptException e) {
        // The interrupt is kept for the caller.
      }
    }
  }

  @Override
  public void requireNoHiddenMembers() throws IOException {
    HeaderPage header = HeaderPage.read(file);
    if (header.isSound(path)) {
      Refusals.requireBackEnd(path, header.layout(path), true);
    } else if (Platform.isPortable() && header.isSurelyLinux(hasSideFile(path))) {
      throw Refusals.otherBackEnd(path, true);
    }
  }

  @Override
  public synchronized boolean seesAlive(int member, long incarnation) throws IOException {
    SideFile found = side();
    return (found != null && SideClaims.covers(found, member, incarnation))
        || isVouchedFor(file, member, incarnation);
  }

  @Override
  public synchronized boolean seesMembers() throws IOException {
    SideFile found = side();
    if (found != null && SideClaims.hasMembers(found)) {
      return true;
    }
    HeaderPage header = HeaderPage.read(file);
    int slots = header.isSound(path) ? header.layout(path).capacity() : Layout.MAX_CAPACITY;
    return hasTenants(file, slots);
  }

  @Override
  public synchronized boolean tryExclude() throws IOException {
    PlainPlace.requireLocal(path, real);
    requireNoHiddenMembers();
    if (side == null) {
      side = SideFile.require(real);
    }
    for (int tries = 0; side != null && tries < TRIES_PAST_PROBES; tries++) {
      sole = new SoleUse(side);
      SoleUse.Outcome outcome = sole.take(file);
      if (outcome != SoleUse.Outcome.RIVAL) {
        return outcome == SoleUse.Outcome.TAKEN;
      }
      sole.close();
      Patience.backOff();
    }
    return false;
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    try {
      if (sole != null) {
        sole.close();
      }
    } finally {
      if (side != null) {
        side.close();
      }
      file.close();
    }
  }

  private @Nullable SideFile side() throws IOException {
    if (closed) {
      throw new IOException("the file is closed");
    }
    if (side == null && Files.isRegularFile(SideFile.pathBeside(real))) {
      side = SideFile.find(real);
    }
    return side;
  }

  private static boolean isVouchedFor(Contents<?> file, int member, long incarnation)
      throws IOException {
    byte[] record = file.read(ClaimRecord.of(member), ClaimRecord.LENGTH);
    return record.length == ClaimRecord.LENGTH
        && Tenancy.vouchesFor(new HeapWords(record), 0, incarnation);
  }
}

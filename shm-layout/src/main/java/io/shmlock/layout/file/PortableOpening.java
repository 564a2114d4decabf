package io.shmlock.layout.file;

import io.shmlock.layout.Layout;
import io.shmlock.layout.file.SideFile.Hold;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to get from a path to a {@link PortableLockFile}, while others may be at the same
 * path. A new file is made empty and initialised in place, so a killed creator leaves no litter.
 */
final class PortableOpening implements AutoCloseable {
  private static final int TRIES_PAST_STALE_OPENERS = 50;

  private final Path path;
  private final Path real;

  // What the attempt has opened, until a LockFile takes it over.
  private @Nullable PlainFile openFile;
  private @Nullable SideFile openSide;
  private @Nullable Hold openUse;

  private PortableOpening(Path path) throws IOException {
    this.path = path;
    this.real = PlainPlace.resolve(path);
  }

  /** With no layout, the file must be there and initialised. */
  static LockFile open(Path path, @Nullable Layout layout, Set<PosixFilePermission> permissions)
      throws LockFileException {
    Patience patience = new Patience(path);
    while (true) {
      boolean late = patience.isOver();
      try (PortableOpening attempt = new PortableOpening(path)) {
        try {
          LockFile file = attempt.run(layout, permissions);
          if (file != null) {
            return file;
          }
        } catch (NoSuchFileException deletedMeanwhile) {
          if (late) {
            throw deletedMeanwhile;
          }
        }
        if (late) {
          throw Refusals.busy(
              path,
              " If it was killed in another PID namespace, delete "
                  + SideFile.pathBeside(attempt.real)
                  + ".");
        }
      } catch (ClosedByInterruptException e) {
        // The interrupt is kept for the caller.
      } catch (IOException e) {
        throw LockFileException.of(path, "open the lock file", e);
      }
      Patience.backOff();
    }
  }

  /** Returns null if the place has changed or is about to, and another attempt is due. */
  private @Nullable LockFile run(@Nullable Layout wanted, Set<PosixFilePermission> permissions)
      throws IOException {
    PlainPlace.requireLocal(path, real);
    if (!Files.exists(real)) {
      if (wanted == null) {
        throw Refusals.missing(path);
      }
      if (PortableVisit.isInUse(real) && !Files.exists(real)) {
        throw Refusals.oldFileInUse(path, "deleted or renamed");
      }
      SideFile.requireRoomBeside(real);
      PlainPlace.create(real, permissions);
    }
    PlainFile file = PlainFile.open(real, true);
    openFile = file;
    if (file == null) {
      return null;
    }
    HeaderPage first = HeaderPage.read(file);
    boolean initialises = wanted != null && first.isUnfinished();
    if (!initialises && (first.isSound(path) || !SideFile.existsBeside(real))) {
      layoutOf(first, wanted); // What is refused gets no side file.
    }
    SideFile side = SideFile.require(real);
    openSide = side;
    if (side == null || (wanted != null && initialises && !initialise(file, side, wanted))) {
      return null;
    }
    return use(file, side, wanted);
  }

  private @Nullable LockFile use(PlainFile file, SideFile side, @Nullable Layout wanted)
      throws IOException {
    long fileId = HeaderPage.read(file).fileId();
    Hold use = SideClaims.use(side, file.key(), fileId);
    openUse = use;
    if (!use.tryTake()) {
      return null;
    }
    HeaderPage header = HeaderPage.read(file);
    if (header.fileId() != fileId || (wanted != null && header.isUnfinished())) {
      return null;
    }
    Layout layout = layoutOf(header, wanted);
    if (!hasNameToItself(file, side, fileId)) {
      return null;
    }
    LockFile opened = PortableLockFile.map(path, layout, fileId, file, side, use);
    openFile = null;
    openSide = null;
    openUse = null;
    return opened;
  }

  /** Of two that race with different files, at least one sees the other, and the stale one goes. */
  private boolean hasNameToItself(PlainFile file, SideFile side, long fileId) throws IOException {
    for (int tries = 0; tries < TRIES_PAST_STALE_OPENERS; tries++) {
      boolean alone = !SideClaims.isOtherFileInUse(side, file.key(), fileId);
      if (!Files.exists(real) || !FileKey.of(real).equals(file.key())) {
        return false;
      }
      if (alone || SideClaims.isTurnTaken(side)) {
        return alone;
      }
      Patience.backOff();
    }
    throw Refusals.oldFileInUse(path, "replaced or overwritten");
  }

  private Layout layoutOf(HeaderPage header, @Nullable Layout wanted) throws LockFileException {
    Refusals.requireBackEnd(path, header.layout(path), true);
    return wanted == null ? header.layout(path) : header.layout(path, wanted.kind());
  }

  /** Returns false if somebody else may be at it. */
  private boolean initialise(PlainFile file, SideFile side, Layout layout) throws IOException {
    try (SoleUse sole = new SoleUse(side)) {
      SoleUse.Outcome outcome = sole.take(file);
      // Users first, header second: the other order would mistake a rival who has just finished.
      if (!HeaderPage.read(file).isUnfinished()) {
        return true;
      }
      if (outcome == SoleUse.Outcome.USERS) {
        throw Refusals.emptiedInUse(path);
      }
      if (outcome == SoleUse.Outcome.RIVAL) {
        return false;
      }
      if (PlainPlace.hasOtherNames(real)) {
        throw Refusals.emptyWithOtherNames(path);
      }
      try {
        Creation.initialise(file, layout.portable());
      } catch (IOException e) {
        throw LockFileException.of(
            path, "make it a lock file of " + layout.fileLength() + " bytes", e);
      }
      return true;
    }
  }

  @Override
  public void close() {
    if (openUse != null) {
      openUse.release();
    }
    if (openSide != null) {
      openSide.close();
    }
    if (openFile != null) {
      openFile.close();
    }
  }
}

package io.shmlock.layout.file;

import io.shmlock.layout.Layout;
import io.shmlock.layout.os.Descriptor;
import io.shmlock.layout.os.FileStatus;
import io.shmlock.layout.os.Mapping;
import io.shmlock.layout.os.RangeLocks;
import io.shmlock.layout.os.SystemCallException;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to get from a path to a {@link LinuxLockFile}, while others may be at the same path.
 */
final class Opening implements AutoCloseable {
  private final Path path;
  private final Place place;

  private @Nullable NameGuard openGuard;

  // What the attempt has opened, until a LockFile takes it over.
  private @Nullable Declaration openDeclaration;
  private @Nullable Mapping openMapping;
  private @Nullable Descriptor openFile;
  private @Nullable Descriptor openClaims;

  /** The id of the file that this attempt made. The next then need not stand back first. */
  private OptionalLong created = OptionalLong.empty();

  private Opening(Path path) throws LockFileException {
    this.path = path;
    this.place = Place.of(path);
  }

  /** With no layout, the file must be there and initialised. */
  static LockFile open(Path path, @Nullable Layout layout, int mode) throws LockFileException {
    Patience patience = new Patience(path);
    OptionalLong created = OptionalLong.empty();
    LockFile file = null;
    try {
      while (true) {
        boolean late = patience.isOver();
        try (Opening attempt = new Opening(path)) {
          file = attempt.run(layout, mode, created);
          if (file != null) {
            return file;
          }
          if (attempt.created.isPresent()) {
            created = attempt.created;
            if (!late) {
              continue;
            }
          }
        } catch (SystemCallException e) {
          throw LockFileException.of(path, "open the lock file", e);
        }
        if (late) {
          throw Refusals.busy(path, "");
        }
        Patience.backOff();
      }
    } finally {
      if (created.isPresent() && file == null) {
        Creation.takeBack(path, created.getAsLong());
      }
    }
  }

  /** Returns null if the place has changed or is about to, and another attempt is due. */
  private @Nullable LockFile run(@Nullable Layout wanted, int mode, OptionalLong madeEarlier)
      throws LockFileException, SystemCallException {
    FileSystemType.requireLocal(path, place.fileSystemType());
    if (!place.exists()) {
      if (wanted == null) {
        throw Refusals.missing(path);
      }
      create(wanted, mode);
      return null;
    }
    Route.requireSafeToWrite(path, place);
    Descriptor file = place.open(true);
    if (file == null) {
      return null;
    }
    openFile = file;
    NameGuard guard = NameGuard.of(place);
    openGuard = guard;
    if (wanted != null
        && HeaderPage.read(file).isUnfinished()
        && !initialise(file, guard, wanted)) {
      return null;
    }
    if (!Claims.tryUse(path, file, false)) {
      return null;
    }
    HeaderPage header = HeaderPage.read(file);
    if (wanted != null && header.isUnfinished()) {
      return null;
    }
    Refusals.requireBackEnd(path, header.layout(path), false);
    Layout layout = wanted == null ? header.layout(path) : header.layout(path, wanted.kind());
    FileStatus status = file.status();
    Declaration declaration = new Declaration();
    openDeclaration = declaration;
    boolean alone = guard.declare(declaration, status.inode(), header.fileId());
    Descriptor claims = place.open(true); // Also shows that the name still leads here.
    if (claims == null) {
      return null;
    }
    openClaims = claims;
    if (!alone) {
      throw Refusals.oldFileInUse(path, "replaced or overwritten");
    }
    if (status.allocated() < layout.fileLength()) {
      file.allocate(layout.fileLength()); // A copy made with holes.
    }
    Mapping mapping = Mapping.of(file, layout.mappedLength(), true);
    openMapping = mapping;
    Route route = new Route(path, status, place.fileSystemType());
    LinuxLockFile opened =
        new LinuxLockFile(
            path, layout, header.fileId(), status, file, claims, declaration, mapping);
    boolean isNew = madeEarlier.isPresent() && madeEarlier.getAsLong() == header.fileId();
    opened.enter(route, route.upperLayer(place), isNew);
    openDeclaration = null;
    openMapping = null;
    openFile = null;
    openClaims = null;
    return opened;
  }

  private void create(Layout layout, int mode) throws LockFileException, SystemCallException {
    try (NameGuard guard = NameGuard.of(place)) {
      if (guard.isNameInUse() || PortableVisit.isInUse(path)) {
        if (place.isUnchanged()) {
          throw Refusals.oldFileInUse(path, "deleted or renamed");
        }
        return;
      }
    }
    try {
      created = Creation.create(place, layout, mode);
    } catch (SystemCallException e) {
      // A rival may have taken the last of the space for the very file that we want.
      if (place.isUnchanged()) {
        throw LockFileException.of(
            path,
            "create a lock file of " + layout.fileLength() + " bytes",
            e,
            place.directoryAccess());
      }
    }
  }

  /** Returns false if somebody else may be at it. */
  private boolean initialise(Descriptor file, NameGuard guard, Layout layout)
      throws LockFileException, SystemCallException {
    if (!Claims.tryUse(path, file, true)) {
      // Users first, header second: the other order would mistake a rival who has just finished.
      if ((Claims.hasLiveMembers(file) || guard.isNameInUse())
          && HeaderPage.read(file).isUnfinished()) {
        throw Refusals.emptiedInUse(path);
      }
      return false;
    }
    if (!HeaderPage.read(file).isUnfinished()) {
      return true;
    }
    if (Claims.hasLiveMembers(file)) {
      throw Refusals.emptiedInUse(path); // An heir has a claim and no use lock.
    }
    if (guard.isNameInUse() || PortableVisit.isInUse(path)) {
      throw Refusals.oldFileInUse(path, "replaced by an empty file");
    }
    if (file.status().links() > 1) {
      throw Refusals.emptyWithOtherNames(path);
    }
    try {
      Creation.initialise(file, layout);
    } catch (SystemCallException e) {
      throw LockFileException.of(
          path, "make it a lock file of " + layout.fileLength() + " bytes", e);
    }
    return true;
  }

  /** Nobody calls it again, so no step may need heap. */
  @Override
  public void close() {
    try {
      if (openClaims != null) {
        openClaims.close();
      }
      if (openMapping != null) {
        openMapping.close();
      }
      if (openDeclaration != null) {
        openDeclaration.close();
      }
      if (openGuard != null) {
        openGuard.close();
      }
    } finally {
      if (openFile != null) {
        RangeLocks.unlockAndClose(openFile); // This lets others in.
      }
    }
    place.close();
  }
}

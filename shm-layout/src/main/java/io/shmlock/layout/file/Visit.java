package io.shmlock.layout.file;

import io.shmlock.layout.Layout;
import io.shmlock.layout.os.Contents;
import io.shmlock.layout.os.Mapping;
import io.shmlock.layout.os.Platform;
import java.io.IOException;
import java.nio.file.Path;

/**
 * An existing file, open to one who is no member. On Linux the file decides which back end looks,
 * since only its own sees its members.
 */
interface Visit extends AutoCloseable {
  /** Opens a path that came from {@link Place#absolute}. */
  static Visit open(Path path, boolean writable) throws LockFileException {
    StackRoom.require();
    if (!Platform.isPortable()) {
      Visit visit = new LinuxVisit(path, Place.openExisting(path, writable));
      boolean fits = false;
      try {
        fits = !seemsPortable(path, visit);
        if (fits) {
          return visit;
        }
      } catch (IOException e) {
        throw LockFileException.of(path, "read it", e);
      } finally {
        if (!fits) {
          visit.close();
        }
      }
    }
    return PortableVisit.open(path, writable);
  }

  /** Where the header is unsound, live members decide, or a rebuild could overlook them. */
  private static boolean seemsPortable(Path path, Visit onLinux) throws IOException {
    HeaderPage header = HeaderPage.read(onLinux.contents());
    if (header.isSound(path)) {
      return header.layout(path).isPortable();
    }
    return !onLinux.seesMembers()
        && (header.seemsPortable(PortableVisit.hasSideFile(path))
            || PortableVisit.hasTenants(onLinux.contents(), Layout.MAX_CAPACITY)
            || PortableVisit.isInUse(path));
  }

  boolean isPortable();

  Contents<?> contents();

  /** Maps the start of the file for reading. */
  Mapping map(int length) throws IOException;

  /** Throws if the file may have members that this visit cannot see. */
  void requireNoHiddenMembers() throws IOException;

  /** Tells whether a live member that can be seen has an incarnation of a slot. */
  boolean seesAlive(int member, long incarnation) throws IOException;

  boolean seesMembers() throws IOException;

  /** Keeps all others from opening the file as a lock. Returns false if one has it open. */
  boolean tryExclude() throws IOException;

  default boolean isAlive(int member, long incarnation) throws IOException {
    return seesAlive(member, incarnation) || falseUnlessHidden();
  }

  default boolean hasLiveMembers() throws IOException {
    return seesMembers() || falseUnlessHidden();
  }

  private boolean falseUnlessHidden() throws IOException {
    requireNoHiddenMembers();
    return false;
  }

  @Override
  void close();
}

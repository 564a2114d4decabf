package io.shmlock.layout.file;

import io.shmlock.layout.Layout;
import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.os.Platform;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The refusals that both back ends give. */
final class Refusals {
  private Refusals() {}

  /** Neither kind of member can see the other's proofs of life. */
  static void requireBackEnd(Path path, Layout layout, boolean portable) throws LockFileException {
    if (layout.isPortable() != portable) {
      throw otherBackEnd(path, portable);
    }
  }

  static LockFileException otherBackEnd(Path path, boolean portable) {
    String cause =
        portable
            ? "was made by the Linux back end, and this JVM uses the portable one. Open it on Linux"
                + " without "
            : "was made by the portable back end, and this JVM uses the Linux one. Start the JVM"
                + " with ";
    return new LockFileException(
        Reason.OTHER_PLATFORM,
        path,
        cause + Platform.PORTABLE_FLAG + ", or choose another path. The two never share a file.");
  }

  static LockFileException missing(Path path) {
    return new LockFileException(
        Reason.MISSING,
        path,
        "does not exist. Check the path: the first process to open the lock creates it.");
  }

  static LockFileException busy(Path path, String advice) {
    return new LockFileException(
        Reason.BUSY,
        path,
        "another process has been initialising, repairing or replacing it for at least "
            + Patience.SECONDS
            + " s. Let that process finish, or end it, and try again."
            + advice);
  }

  static LockFileException restless(Path path) {
    return new LockFileException(
        Reason.BUSY, path, "is another file each time it is opened. Stop what keeps replacing it.");
  }

  static LockFileException emptiedInUse(Path path) {
    return new LockFileException(
        Reason.SHORT,
        path,
        "was truncated or replaced by an empty file while in use. Stop the processes that use it;"
            + " the next to open it then initialises it.");
  }

  static LockFileException oldFileInUse(Path path, String fate) {
    return new LockFileException(
        Reason.DELETED_IN_USE,
        path,
        "was "
            + fate
            + " while in use, and live processes still have the old lock. A second lock under the"
            + " same name would not exclude them. Stop those processes or have them close the"
            + " lock, then open it again.");
  }

  static LockFileException emptyWithOtherNames(Path path) {
    return new LockFileException(
        Reason.DENIED,
        path,
        "is empty and has other hard links, so writing to it would change a file elsewhere."
            + " Delete this name, or choose another path.");
  }

  static LockFileException truncated(Path path, @Nullable Throwable cause) {
    return new LockFileException(
        Reason.SHORT, path, "was truncated while in use. " + HeaderPage.REPAIR, cause);
  }
}

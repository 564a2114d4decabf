package io.shmlock.layout.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.os.Descriptor;
import io.shmlock.layout.os.Errno;
import io.shmlock.layout.os.FileStatus;
import io.shmlock.layout.os.NativeAccess;
import io.shmlock.layout.os.Platform;
import io.shmlock.layout.os.SystemCallException;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a path leads: an open directory, a name in it, and the regular file of that name if there
 * is one.
 *
 * <p>The path is walked one name at a time, so that each symbolic link can be judged before it is
 * followed, and so that nothing swapped into the path afterwards changes the directory.
 */
final class Place implements AutoCloseable {
  /**
   * A directory on the way, and the rest of the path as seen from it.
   *
   * @param name what led here from the step before: a directory's name, "..", "." or {@link #JUMP}
   */
  record Step(Descriptor directory, FileStatus status, String name, String rest) {}

  private record Link(String name, int owner) {}

  static final String JUMP = "/";

  private static final int MAX_LINKS = 40;
  private static final int MAX_ATTEMPTS = 1000;
  private static final int ROOT_USER = 0;

  private final Path path;
  private final List<Step> steps = new ArrayList<>();
  private @Nullable FileStatus found;
  private int foundFileSystem;

  // Whether the path ends in a link in /proc, and the file that the kernel reaches by that.
  private boolean endsInProc;
  private @Nullable FileStatus meant;

  // The last directory that the walk came to, even if it could not enter.
  private @Nullable FileStatus lastSeen;
  private String lastSeenName = "/";

  /** The links on the way that belong to other users. */
  private final List<Link> strangersLinks = new ArrayList<>();

  private Place(Path path) {
    this.path = path;
  }

  /** Makes a path absolute, having checked that the chosen back end can reach it. */
  static Path absolute(Path path) throws LockFileException {
    Path absolute = path.toAbsolutePath();
    String complaint = Platform.complaint();
    if (complaint != null) {
      throw new LockFileException(Reason.UNSUPPORTED, absolute, complaint);
    }
    IOException obstacle = Platform.isPortable() ? null : NativeAccess.obstacle();
    if (obstacle != null) {
      throw new LockFileException(
          Reason.UNSUPPORTED,
          absolute,
          obstacle.getMessage()
              + " Or, with weaker guarantees and no native code, start every JVM that uses this lock with "
              + Platform.PORTABLE_FLAG
              + ".",
          obstacle);
    }
    if (!path.getFileSystem().equals(FileSystems.getDefault())) {
      throw new LockFileException(
          Reason.UNSUPPORTED,
          absolute,
          "is not a path of the operating system's file system. Put the file on a local one.");
    }
    return absolute;
  }

  /** Returns the kernel's bytes for a path, one to a char. Only a path's URI keeps them all. */
  static String nativeName(Path path) {
    String escaped = path.toUri().getRawPath();
    StringBuilder name = new StringBuilder();
    int i = 0;
    while (i < escaped.length()) {
      boolean escape = escaped.charAt(i) == '%';
      name.append(escape ? (char) Integer.parseInt(escaped, i + 1, i + 3, 16) : escaped.charAt(i));
      i += escape ? 3 : 1;
    }
    return name.toString();
  }

  /** Walks a path that came from {@link #absolute}. */
  static Place of(Path path) throws LockFileException {
    Place place = new Place(path);
    boolean arrived = false;
    try {
      place.walk();
      place.requireWhatProcMeant();
      place.requireStrangersLinksLeadHome();
      arrived = true;
      return place;
    } catch (SystemCallException e) {
      throw LockFileException.of(path, "reach the lock file", e, place.directoryAccess());
    } finally {
      if (!arrived) {
        place.close();
      }
    }
  }

  /** Opens the file that a path leads to, and never creates it. */
  static Descriptor openExisting(Path path, boolean writable) throws LockFileException {
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      try (Place place = of(path)) {
        if (!place.exists()) {
          throw Refusals.missing(path);
        }
        if (writable) {
          Route.requireSafeToWrite(path, place);
        }
        Descriptor file = place.open(writable);
        if (file != null) {
          return file;
        }
      } catch (SystemCallException e) {
        throw LockFileException.of(path, "read it", e);
      }
    }
    throw Refusals.restless(path);
  }

  Descriptor directory() {
    return last().directory();
  }

  String name() {
    return last().rest();
  }

  boolean exists() {
    return found != null;
  }

  /** The type of the file system that has the file, or would have. */
  int fileSystemType() throws SystemCallException {
    return found == null ? directory().fileSystemType() : foundFileSystem;
  }

  /**
   * The steps since the path last changed mounts. From an earlier one, the same names may rightly
   * lead another mount namespace to another file.
   */
  List<Step> stepsWithinMount() {
    long mount = found == null ? last().status().mount() : found.mount();
    if (mount == FileStatus.UNKNOWN_MOUNT) {
      return List.of(last());
    }
    int first = steps.size();
    while (first > 0 && steps.get(first - 1).status().mount() == mount) {
      first--;
    }
    return steps.subList(first, steps.size());
  }

  /** When the topmost directory on the file's mount was made, if that is known. */
  long mountRootBirth() {
    List<Step> within = stepsWithinMount();
    return within.isEmpty() || within.get(0).status().mount() == FileStatus.UNKNOWN_MOUNT
        ? FileStatus.UNKNOWN_BIRTH
        : within.get(0).status().birth();
  }

  /** Says whose the directory is at which the walk ended, for a refusal. */
  String directoryAccess() {
    return lastSeen == null
        ? ""
        : "The directory " + readable(lastSeenName) + " belongs to " + lastSeen.access() + ". ";
  }

  /** Opens the file that the walk found, or returns null if the name no longer leads to it. */
  @Nullable Descriptor open(boolean writable) throws LockFileException {
    Descriptor file = null;
    boolean same = false;
    try {
      file = directory().open(name(), writable);
      same = found != null && file.status().isSameFile(found);
      return same ? file : null;
    } catch (SystemCallException e) {
      if (e.errno() == Errno.ENOENT || e.errno() == Errno.ELOOP) {
        return null;
      }
      String access = found == null ? "" : "It belongs to " + found.access() + ". ";
      throw LockFileException.of(path, writable ? "open it for writing" : "read it", e, access);
    } finally {
      if (file != null && !same) {
        file.close();
      }
    }
  }

  /** Tells whether the name still leads to what the walk found, be that a file or nothing. */
  boolean isUnchanged() throws SystemCallException {
    try (Descriptor entry = entry(name())) {
      return entry == null ? found == null : found != null && entry.status().isSameFile(found);
    }
  }

  /** It needs no heap. */
  @Override
  public void close() {
    for (int i = 0; i < steps.size(); i++) {
      steps.get(i).directory().close();
    }
  }

  private void walk() throws LockFileException, SystemCallException {
    Deque<String> names = new ArrayDeque<>();
    prepend(nativeName(path), names);
    enter(Descriptor.root(), JUMP, names);
    int links = 0;
    while (!names.isEmpty()) {
      String name = names.removeFirst();
      try (Descriptor entry = entry(name)) {
        if (entry == null) {
          if (names.isEmpty()) {
            return;
          }
          throw noDirectory(name, "does not exist. Create it first");
        }
        FileStatus status = entry.status();
        if (status.isLink()) {
          links++;
          requireTrusted(name, status, links);
          follow(name, entry.linkTarget(), names);
        } else if (names.isEmpty()) {
          if (!status.isRegular()) {
            throw notRegular(status);
          }
          found = status;
          foundFileSystem = entry.fileSystemType();
          return;
        } else if (status.isDirectory()) {
          lastSeen = status;
          lastSeenName = name;
          enter(entry.refer(".", false), name, names);
        } else {
          throw noDirectory(name, "is " + status.kind() + ". Check the path");
        }
      }
    }
    throw notRegular(last().status());
  }

  private void follow(String link, String target, Deque<String> names) throws SystemCallException {
    if (directory().fileSystemType() == FileSystemType.PROC) {
      if (!names.isEmpty()) {
        // Only the kernel can follow /proc/PID/root into another mount namespace.
        lastSeenName = link;
        enter(directory().refer(link, true), JUMP, names);
        return;
      }
      endsInProc = true;
      try (Descriptor file = directory().refer(link, true)) {
        meant = file.status();
      } catch (SystemCallException e) {
        if (e.errno() != Errno.EPERM) { // Only root may follow those in map_files.
          throw e;
        }
      }
    }
    prepend(target, names);
    if (target.startsWith("/")) {
      lastSeenName = "/";
      enter(Descriptor.root(), JUMP, names);
    } else {
      enter(directory().refer(".", false), ".", names);
    }
  }

  /** The text of a link in /proc only describes its file, as in "/tmp/x (deleted)". */
  private void requireWhatProcMeant() throws LockFileException {
    if (endsInProc && (found == null || (meant != null && !found.isSameFile(meant)))) {
      throw meant == null || meant.isRegular()
          ? new LockFileException(
              Reason.MISSING,
              path,
              "is an open file that was deleted, or has no name here. To read it, copy it first.")
          : notRegular(meant);
    }
  }

  /** The rule of fs.protected_symlinks, whatever that is set to, for all shared directories. */
  private void requireTrusted(String name, FileStatus link, int links) throws LockFileException {
    if (links > MAX_LINKS) {
      throw new LockFileException(
          Reason.MISSING, path, "leads through a loop of symbolic links. Check the path.");
    }
    // In a user namespace the host's root has another number, and still owns the root directory.
    if (link.isOwnedByThisUser()
        || link.owner() == ROOT_USER
        || link.owner() == steps.get(0).status().owner()) {
      return;
    }
    Link strangers = new Link(name, link.owner());
    FileStatus directory = last().status();
    if (directory.othersMayWrite() && link.owner() != directory.owner()) {
      throw untrusted(strangers, "put in a shared directory");
    }
    strangersLinks.add(strangers);
  }

  /** Another user may lead this one only to where that user could write as well. */
  private void requireStrangersLinksLeadHome() throws LockFileException {
    for (Link link : strangersLinks) {
      if (link.owner() != last().status().owner()
          && (found == null || link.owner() != found.owner())) {
        throw untrusted(link, "has pointed at somebody else's files");
      }
    }
  }

  private LockFileException untrusted(Link link, String deed) {
    return new LockFileException(
        Reason.DENIED,
        path,
        "leads through the symbolic link "
            + readable(link.name())
            + ", which user "
            + Integer.toUnsignedString(link.owner())
            + " "
            + deed
            + ". Remove the link, or name its target if you trust it.");
  }

  private void enter(Descriptor directory, String name, Deque<String> rest)
      throws SystemCallException {
    try {
      lastSeen = directory.status();
      steps.add(new Step(directory, lastSeen, name, String.join("/", rest)));
    } catch (SystemCallException e) {
      directory.close();
      throw e;
    }
  }

  private @Nullable Descriptor entry(String name) throws SystemCallException {
    try {
      return directory().refer(name, false);
    } catch (SystemCallException e) {
      if (e.errno() == Errno.ENOENT) {
        return null;
      }
      throw e;
    }
  }

  private Step last() {
    return steps.get(steps.size() - 1);
  }

  private LockFileException notRegular(FileStatus status) {
    return new LockFileException(
        Reason.FOREIGN, path, "is " + status.kind() + ", not a lock file. Choose another path.");
  }

  private LockFileException noDirectory(String name, String causeAndRemedy) {
    // The shortest part of the path that is no directory: behind a link, that is the link.
    Path culprit = path;
    while (culprit.getParent() != null && !culprit.getParent().toFile().isDirectory()) {
      culprit = culprit.getParent();
    }
    String shown = readable(name);
    String which = culprit.toString().endsWith("/" + shown) ? "" : shown + " behind ";
    // Java puts these for what it cannot decode, as in the name of the working directory.
    String locale =
        shown.contains("??") || shown.contains("\ufffd")
            ? " If that name is garbled, start the JVM in a locale that fits it, such as LC_ALL=C.UTF-8."
            : "";
    return new LockFileException(
        Reason.MISSING,
        path,
        "the directory " + which + culprit + " " + causeAndRemedy + "." + locale);
  }

  private static void prepend(String path, Deque<String> names) {
    String[] parts = path.split("/", -1);
    for (int i = parts.length - 1; i >= 0; i--) {
      if (!parts[i].isEmpty() && !parts[i].equals(".")) {
        names.addFirst(parts[i]);
      }
    }
  }

  private static String readable(String name) {
    return new String(name.getBytes(ISO_8859_1), UTF_8);
  }
}

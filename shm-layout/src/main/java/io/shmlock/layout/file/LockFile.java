package io.shmlock.layout.file;

import io.shmlock.layout.Bytes;
import io.shmlock.layout.Host;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Locations;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.os.ChildProcess;
import io.shmlock.layout.os.Contents;
import io.shmlock.layout.os.Flock;
import io.shmlock.layout.os.Mapping;
import io.shmlock.layout.os.Platform;
import io.shmlock.layout.os.Spawn;
import io.shmlock.layout.os.SystemCallException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A lock file, mapped for a member's use. */
public abstract sealed class LockFile implements AutoCloseable
    permits LinuxLockFile, PortableLockFile {
  /** Added to a portable file's name, it names the file where its members show that they live. */
  public static final String SIDE_FILE_SUFFIX = ".members";

  static final String REPLACED = "replaced by another file";

  private static final String REOPEN =
      "Close the lock in every process that uses it, and then open it again.";

  static {
    // A class whose first use meets a pending error fails to initialise, and stays unusable.
    Faults.takePending();
  }

  static volatile boolean callerFlocks;

  private final Path path;
  private final Layout layout;
  private final long fileId;
  private final FileKey key;
  private final Contents<?> contents;
  private final Words words;

  /** Guarded by this monitor. */
  boolean closed;

  LockFile(
      Path path, Layout layout, long fileId, FileKey key, Contents<?> contents, Mapping mapping) {
    this.path = path;
    this.layout = layout;
    this.fileId = fileId;
    this.key = key;
    this.contents = contents;
    this.words = MemoryAccess.wordsOf(mapping);
  }

  /**
   * Opens a lock file, and creates it if it is absent or empty. An existing file keeps its own
   * capacity and permissions. This takes no member slot, and opening a file a second time and
   * closing it again does nothing to the first.
   *
   * @throws IllegalArgumentException if the capacity is out of range, or the permissions would not
   *     let the owner read and write
   * @throws LockFileException if the file cannot be used, in which case it is left as it was
   */
  public static LockFile open(Path path, int capacity, Set<PosixFilePermission> permissions)
      throws IOException {
    return open(path, Layout.of(capacity), permissions);
  }

  /** As the other, for a file of the layout's kind. An existing file keeps its own extent. */
  public static LockFile open(Path path, Layout layout, Set<PosixFilePermission> permissions)
      throws IOException {
    int mode = mode(permissions);
    Path absolute = Place.absolute(path);
    MemoryAccess.require(absolute);
    return Platform.isPortable()
        ? PortableOpening.open(absolute, layout, permissions)
        : Opening.open(absolute, layout, mode);
  }

  /**
   * Opens a lock file as {@link #open} does, but never creates or initialises one. It is for
   * repairs beside live members, so on Linux it opens a file of either back end.
   */
  public static LockFile openExisting(Path path) throws IOException {
    Path absolute = Place.absolute(path);
    MemoryAccess.require(absolute);
    boolean portable;
    try (Visit visit = Visit.open(absolute, false)) {
      portable = visit.isPortable();
    }
    return portable
        ? PortableOpening.open(absolute, null, Set.of())
        : Opening.open(absolute, null, 0);
  }

  public Layout layout() {
    return layout;
  }

  public Words words() {
    return words;
  }

  /** The region of a data file. The first call maps it, and must come before {@link #close}. */
  public abstract Bytes data() throws IOException;

  /**
   * Waits until the file is on the disk. It holds up a {@link #close} only on the portable back
   * end, from Java 22 on.
   *
   * @param name the path by which the caller opened it
   */
  public abstract void forceData(Path name) throws IOException;

  public abstract Host host();

  public long fileId() {
    return fileId;
  }

  /** The path as it was given, made absolute. */
  public Path path() {
    return path;
  }

  public FileKey key() {
    return key;
  }

  /**
   * Checks that the file has its length and its header, and that its name still leads to it. This
   * does not touch the mapping, so it is safe on a truncated file.
   */
  public void checkInPlace() throws IOException {
    checkInPlace(path);
  }

  /** As the other, for any path by which this file was opened. */
  public void checkInPlace(Path name) throws IOException {
    try {
      checkContent();
      checkName(name);
    } catch (IOException e) {
      throw LockFileException.of(name, "check the lock file", e);
    }
  }

  /**
   * Cuts the mapping off from a file that has become too short. On Linux the words then read as
   * zeros, which no lock takes for a free gate, and cannot fault. It costs one system call and no
   * allocation.
   *
   * @return true if the mapping has been cut off, now or before
   */
  public abstract boolean detachIfTruncated();

  /**
   * Shows others that the file is in use: on Linux to cleaners, and in plain Java by taking anew
   * the FileLocks that other code may have dropped. Join first, and then call it regularly.
   */
  public abstract void fendOffCleaners();

  /** Tells whether this guards every name that another opening of the same file does. */
  public abstract boolean guardsAllNamesOf(LockFile other);

  /** Files that this process opens from now on get no flock(2) lock but through {@link #flock}. */
  public static void leaveFlocksToCaller() {
    callerFlocks = true;
  }

  /**
   * Returns what does the same as a file's {@link #words}, and if possible is a constant to the
   * JIT. That saves a fast path the load of an object and the check of its class.
   */
  public static Locations constant(Locations ofFile) {
    return MemoryAccess.constant(ofFile);
  }

  /**
   * Throws if the file has been truncated, or an access by this thread has faulted. Compiled code
   * skips such an access and goes on, so this is for whoever reads something impossible.
   *
   * @throws UncheckedIOException if so, having cut the mapping off
   */
  public void requireNoFault() {
    requireNoFault(Faults.takePending(), null);
  }

  /**
   * Puts a failure down to truncation if that is its cause. Any thread may call it, even after
   * {@link #close}. If it returns, the caller rethrows.
   *
   * @throws UncheckedIOException if so, having cut the mapping off
   */
  public void blameTruncation(Throwable failure) {
    boolean faulted = Faults.takePending() || Faults.isFault(failure);
    // The fault may be in a mapping of the application's, which must not cost it a sound lock.
    requireNoFault(faulted && !isSound(), failure);
  }

  /**
   * Starts a command that shares this member's life. If this process is killed, the member lives
   * on, and keeps the lock, until every process that has inherited its descriptors has ended or
   * closed them. Closing this file ends the member whatever they do.
   *
   * @throws IllegalStateException if a thread has a token
   * @throws UnsupportedOperationException if the file is portable
   * @throws SystemCallException if the command cannot be started
   */
  public abstract ChildProcess startHeir(Spawn command) throws SystemCallException;

  /**
   * This file's flock(2) lock, which heirs share. From now on only the caller changes it. A
   * portable file has none.
   */
  public abstract Flock flock();

  /**
   * Releases everything. No other thread may use {@link #words} or {@link #host} by then. If it is
   * cut short, the next call goes on: on the portable back end, only until its locks are released.
   */
  @Override
  public abstract void close();

  /** Closes after a failure to join, and removes the file if opening made it and it is idle. */
  public abstract void abandon();

  abstract void detach();

  abstract boolean isDetached();

  /** Says what has become of a name of the file, or returns null if that still leads to it. */
  abstract @Nullable String fateOf(Path name) throws IOException;

  private synchronized void requireNoFault(boolean faulted, @Nullable Throwable cause) {
    if (faulted && !closed) {
      detach(); // The length proves nothing: cp truncates a file and then makes it long again.
    }
    if (faulted || (closed ? isDetached() : detachIfTruncated())) {
      throw Refusals.truncated(path, cause).unchecked();
    }
  }

  private synchronized boolean isSound() {
    if (closed) {
      return false;
    }
    try {
      checkContent();
      return true;
    } catch (IOException damaged) {
      return false;
    }
  }

  private void checkContent() throws IOException {
    HeaderPage header = HeaderPage.read(contents);
    long size = contents.size();
    if (size < layout.fileLength()) {
      throw new LockFileException(
          Reason.SHORT,
          path,
          "was truncated while in use, from "
              + layout.fileLength()
              + " to "
              + size
              + " bytes. "
              + HeaderPage.REPAIR);
    }
    if (isDetached()) {
      throw Refusals.truncated(path, null);
    }
    if (!header.describes(fileId)) {
      throw new LockFileException(
          Reason.DAMAGED, path, "was overwritten while in use. " + HeaderPage.REPAIR);
    }
  }

  private void checkName(Path name) throws IOException {
    String fate = fateOf(name);
    if (fate != null) {
      throw new LockFileException(
          Reason.DELETED_IN_USE,
          name,
          "was " + fate + " while in use, so no other process can join. " + REOPEN);
    }
  }

  private static int mode(Set<PosixFilePermission> permissions) {
    if (!permissions.contains(PosixFilePermission.OWNER_READ)
        || !permissions.contains(PosixFilePermission.OWNER_WRITE)) {
      throw new IllegalArgumentException(
          "permissions must let the owner read and write, unlike "
              + PosixFilePermissions.toString(permissions));
    }
    int mode = 0;
    for (char letter : PosixFilePermissions.toString(permissions).toCharArray()) {
      mode = (mode << 1) | (letter == '-' ? 0 : 1);
    }
    return mode;
  }
}

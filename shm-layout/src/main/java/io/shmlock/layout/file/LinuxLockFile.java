package io.shmlock.layout.file;

import io.shmlock.layout.Bytes;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import io.shmlock.layout.Layout;
import io.shmlock.layout.os.ChildProcess;
import io.shmlock.layout.os.Descriptor;
import io.shmlock.layout.os.Errno;
import io.shmlock.layout.os.FileStatus;
import io.shmlock.layout.os.Flock;
import io.shmlock.layout.os.Mapping;
import io.shmlock.layout.os.RangeLocks;
import io.shmlock.layout.os.Spawn;
import io.shmlock.layout.os.SystemCallException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A lock file on Linux, by system calls. */
final class LinuxLockFile extends LockFile {
  private final FileStatus status;
  private final Descriptor file;
  private final Declaration declaration;
  private final Mapping mapping;
  private final LinuxHost host;

  /** Whether the shared flock(2) lock is still to be taken. Written under this monitor. */
  private volatile boolean flockIsDue = !callerFlocks;

  // Set by enter, before the file is handed out.
  private @Nullable Route route;
  private boolean isNew;

  LinuxLockFile(
      Path path,
      Layout layout,
      long fileId,
      FileStatus status,
      Descriptor file,
      Descriptor claims,
      Declaration declaration,
      Mapping mapping) {
    super(path, layout, fileId, new FileKey(status.device(), status.inode()), file, mapping);
    this.status = status;
    this.file = file;
    this.declaration = declaration;
    this.mapping = mapping;
    this.host = new LinuxHost(path, layout, status, file, claims, mapping, words());
  }

  /** The last step of opening, and the first to touch the mapping. */
  void enter(Route route, long upperLayer, boolean isNew) throws LockFileException {
    try {
      if (!GateWord.isValid(words().get(Header.GATE), fileId(), layout().capacity())) {
        // Nobody can join this file, and a refusal must leave it as it is.
        route.requireNoOther(words().get(Header.ROUTE));
        return;
      }
      route.enter(words());
      if (upperLayer != words().get(Header.UPPER_LAYER)) {
        words().set(Header.UPPER_LAYER, upperLayer);
      }
    } catch (InternalError truncatedJustNow) {
      throw Refusals.truncated(path(), truncatedJustNow);
    }
    this.route = route;
    this.isNew = isNew;
  }

  @Override
  public boolean guardsAllNamesOf(LockFile other) {
    return other instanceof LinuxLockFile linux && declaration.covers(linux.declaration);
  }

  @Override
  public Bytes data() throws IOException {
    try {
      return host.data().bytes();
    } catch (SystemCallException e) {
      throw LockFileException.of(path(), "map the data", e);
    }
  }

  @Override
  public void forceData(Path name) throws IOException {
    try {
      file.sync();
    } catch (SystemCallException e) {
      throw LockFileException.of(name, "write the data to the disk", e);
    }
  }

  @Override
  public Host host() {
    return host;
  }

  /**
   * Takes a shared flock(2) lock, unless somebody has an exclusive one: systemd-tmpfiles does not
   * age out what is flocked. Join first, or the lock will pass for that of {@code flock -s}.
   */
  @Override
  public void fendOffCleaners() {
    if (flockIsDue) {
      synchronized (this) {
        flockIsDue = flockIsDue && !closed && !file.flockSharedIfFree();
      }
    }
  }

  @Override
  public synchronized ChildProcess startHeir(Spawn command) throws SystemCallException {
    if (closed) {
      throw new IllegalStateException(path() + ": the file is closed");
    }
    List<Descriptor> heirlooms = new ArrayList<>(declaration.descriptors());
    heirlooms.add(host.bequeath());
    heirlooms.add(file);
    return command.start(heirlooms);
  }

  @Override
  public synchronized Flock flock() {
    flockIsDue = false;
    return new Flock(file);
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      host.close();
      leaveRoute();
    } finally {
      route = null; // If it has not been left by now, it stays named, as after a kill.
      try {
        mapping.close();
        declaration.close();
      } finally {
        RangeLocks.unlockAndClose(file); // This needs no heap, and lets others in.
      }
    }
  }

  @Override
  public void abandon() {
    close();
    if (isNew) {
      Creation.takeBack(path(), fileId());
    }
  }

  private void leaveRoute() {
    try {
      if (route != null && Claims.leaveLast(file) && HeaderPage.read(file).describes(fileId())) {
        route.leave(words());
      }
    } catch (SystemCallException | OutOfMemoryError e) {
      // The route stays named, as after a kill.
    }
  }

  @Override
  public boolean detachIfTruncated() {
    return host.detachIfTruncated();
  }

  @Override
  void detach() {
    host.detach();
  }

  @Override
  boolean isDetached() {
    return host.isDetached();
  }

  @Override
  @Nullable String fateOf(Path name) throws SystemCallException {
    try {
      return Descriptor.statusOf(Place.nativeName(name)).isSameFile(status) ? null : REPLACED;
    } catch (SystemCallException e) {
      if (e.errno() != Errno.ENOENT && e.errno() != Errno.ENOTDIR) {
        throw e;
      }
      return file.status().links() == 0 ? "deleted" : "renamed or deleted";
    }
  }
}

package io.shmlock.layout.file;

import io.shmlock.layout.Bytes;
import io.shmlock.layout.Host;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.layout.file.SideFile.Hold;
import io.shmlock.layout.os.ChannelMapping;
import io.shmlock.layout.os.ChildProcess;
import io.shmlock.layout.os.Flock;
import io.shmlock.layout.os.Spawn;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A lock file in plain Java. Java cannot put zeros in a mapping's place, so the words of a file
 * that has been truncated go on faulting.
 */
final class PortableLockFile extends LockFile {
  private final PlainFile file;
  private final SideFile side;
  private final Hold use;
  private final ChannelMapping mapping;
  private final @Nullable PortableData data;
  private final PortableHost host;
  private volatile boolean detached;

  private PortableLockFile(
      Path path,
      Layout layout,
      long fileId,
      PlainFile file,
      SideFile side,
      Hold use,
      ChannelMapping mapping)
      throws IOException {
    super(path, layout, fileId, file.key(), file, mapping);
    this.file = file;
    this.side = side;
    this.use = use;
    this.mapping = mapping;
    this.host = new PortableHost(path, layout.capacity(), words(), side);
    // At once, since an interrupt during a later mapping would close the file.
    this.data = layout.kind() == Kind.DATA ? new PortableData(file, layout) : null;
  }

  /** If it returns, the result has taken over the files and the hold. */
  static LockFile map(
      Path path, Layout layout, long fileId, PlainFile file, SideFile side, Hold use)
      throws IOException {
    ChannelMapping mapping = file.map(0, layout.mappedLength(), true);
    try {
      return new PortableLockFile(path, layout, fileId, file, side, use, mapping);
    } catch (Throwable thrown) {
      mapping.close();
      throw thrown;
    }
  }

  @Override
  public Host host() {
    return host;
  }

  @Override
  public Bytes data() {
    return region();
  }

  @Override
  public void forceData(Path name) throws IOException {
    try {
      region().force();
      forceByName(name);
    } catch (IOException e) {
      throw LockFileException.of(name, "write the data to the disk", e);
    }
  }

  @Override
  public synchronized void fendOffCleaners() {
    try {
      if (!closed) {
        side.renew();
      }
    } catch (IOException e) {
      // The next round tries again, and until then the process vouches for the member.
    }
  }

  @Override
  public boolean guardsAllNamesOf(LockFile other) {
    return other instanceof PortableLockFile portable && side.equals(portable.side);
  }

  @Override
  public ChildProcess startHeir(Spawn command) {
    throw lacks("let a child share a member's life");
  }

  @Override
  public Flock flock() {
    throw lacks("take flock(2) locks");
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    try {
      host.close(!isShort());
    } catch (InternalError truncatedJustNow) {
      host.close(false);
    }
    use.release();
    closed = true; // The JDK's steps cannot be taken up again, but what they leave holds no lock.
    try {
      side.close();
    } finally {
      file.close();
      mapping.close();
      if (data != null) {
        data.close();
      }
    }
  }

  /** A new file stays: a FileLock that is free does not prove that nobody is opening it. */
  @Override
  public void abandon() {
    close();
  }

  @Override
  public synchronized boolean detachIfTruncated() {
    if (!detached && !closed && isShort()) {
      detach();
    }
    return detached;
  }

  @Override
  void detach() {
    detached = true;
    if (data != null) {
      data.detach();
    }
  }

  @Override
  boolean isDetached() {
    return detached;
  }

  @Override
  @Nullable String fateOf(Path name) throws IOException {
    try {
      return FileKey.of(name).equals(key()) ? null : REPLACED;
    } catch (IOException e) {
      Path directory = name.getParent();
      if (e instanceof NoSuchFileException
          || (directory != null && Files.isRegularFile(directory))) {
        return "renamed or deleted";
      }
      throw e;
    }
  }

  /** Through a descriptor that an interrupt may close. A lost name is for {@link #checkInPlace}. */
  private void forceByName(Path name) throws IOException {
    while (fateOf(name) == null) {
      try (PlainFile again = PlainFile.open(name, true)) {
        if (again != null) {
          again.force();
          return;
        }
      } catch (ClosedByInterruptException e) {
        // The interrupt is kept for the caller.
      }
    }
  }

  private boolean isShort() {
    try {
      return file.size() < layout().fileLength();
    } catch (IOException e) {
      return false; // Nothing is known, and a fault would still tell.
    }
  }

  private PortableData region() {
    if (data == null) {
      throw new IllegalStateException(path() + " is " + layout().kind().noun());
    }
    return data;
  }

  private UnsupportedOperationException lacks(String ability) {
    return new UnsupportedOperationException(path() + ": the portable back end cannot " + ability);
  }
}

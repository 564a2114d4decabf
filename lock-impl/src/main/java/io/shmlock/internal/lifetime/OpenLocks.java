package io.shmlock.internal.lifetime;

import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.layout.file.FileKey;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The locks that are open in this JVM, one for each file however its path is spelled. */
public final class OpenLocks {
  /** The newest membership of each file. An older one is leaving, or its file was overwritten. */
  private static final Map<FileKey, OpenLock> NEWEST = new ConcurrentHashMap<>();

  private static final Janitor JANITOR = new Janitor();

  private OpenLocks() {}

  /** The locks that are open now, for monitoring. */
  public static List<OpenLock> all() {
    return List.copyOf(NEWEST.values());
  }

  /** Call it before opening a file to attach, which nobody would close if this class failed. */
  public static void initialise() {}

  /** Opens a handle's share of a lock. It takes over {@code file}, and closes it if it is spare. */
  public static synchronized OpenLock attach(LockFile file, String label, CloseFlag handle)
      throws IOException {
    OpenLock lock = null;
    try {
      Preload.run(file);
      OpenLock known = NEWEST.get(file.key());
      if (known != null && known.lockFile().fileId() == file.fileId() && known.retain(handle)) {
        known.adopt(handle, file);
        return known;
      }
      lock = new OpenLock(file, label);
      lock.retain(handle);
      JANITOR.adopt(lock);
      NEWEST.put(file.key(), lock);
      return lock;
    } catch (Throwable thrown) {
      handle.set();
      if (lock == null) {
        file.abandon();
      } else {
        lock.releaseClosedHandles();
      }
      throw thrown;
    }
  }

  static void forget(OpenLock lock) {
    NEWEST.remove(lock.lockFile().key(), lock);
    JANITOR.forget(lock);
  }
}

package io.shmlock.internal.jvm;

import io.shmlock.layout.file.FileKey;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The locks that are open in this JVM, one for each file however its path is spelled. */
public final class OpenLocks {
  private record Key(FileKey inode, long fileId) {
    static Key of(LockFile file) {
      return new Key(file.key(), file.fileId());
    }
  }

  private static final Map<Key, OpenLock> OPEN = new ConcurrentHashMap<>();
  private static final Janitor JANITOR = new Janitor(OPEN.values());

  static {
    SlowPaths.prepare();
  }

  private OpenLocks() {}

  /** The locks that are open now, for monitoring. */
  public static List<OpenLock> all() {
    return List.copyOf(OPEN.values());
  }

  /** Opens a handle's share of a lock. It takes over {@code file}, and closes it if it is spare. */
  static synchronized OpenLock attach(LockFile file, String label) throws IOException {
    boolean spare = true;
    try {
      Key key = Key.of(file);
      OpenLock lock = OPEN.get(key);
      if (lock == null || !lock.retain()) {
        lock = new OpenLock(file, label);
        spare = false;
        register(key, lock);
      }
      return lock;
    } finally {
      if (spare) {
        file.close();
      }
    }
  }

  private static void register(Key key, OpenLock lock) {
    try {
      OPEN.put(key, lock);
      JANITOR.adopt(lock);
    } catch (OutOfMemoryError noThread) {
      lock.release();
      throw noThread;
    }
  }

  static void forget(OpenLock lock) {
    OPEN.remove(Key.of(lock.lockFile()), lock);
  }
}

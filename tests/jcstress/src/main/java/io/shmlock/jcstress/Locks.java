package io.shmlock.jcstress;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Two handles to the one lock that guards every sample of a JVM. A file each would be too slow. */
final class Locks {
  static final SharedLock DEFAULT;

  /** With patience zero, a thread that finds the lock taken goes straight to the tree. */
  static final SharedLock STRICT;

  static {
    try {
      Path file = Files.createTempFile("shmlock-jcstress", ".lock");
      DEFAULT = SharedLock.open(file);
      STRICT = SharedLock.open(file, LockOptions.defaults().withPatience(Duration.ZERO));
      Files.delete(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Locks() {}
}

package io.shmlock.layout.file;

import io.shmlock.layout.Header;
import io.shmlock.layout.Words;
import java.nio.file.Path;

/** Which back end made a file whose header is unsound and that has no members to show it. */
final class BackEndGuess {
  private final Path path;
  private final HeaderPage header;

  BackEndGuess(Path path, HeaderPage header) {
    this.path = path;
    this.header = header;
  }

  /** A side file can be missing, or left over from an earlier lock, so it speaks last. */
  boolean isPortable() {
    Words trial = new HeapWords(new byte[Header.LENGTH]);
    for (int offset = 0; offset <= Header.EXTENT; offset += Long.BYTES) {
      trial.set(offset, header.word(offset));
    }
    for (long features = 0; features <= Header.KNOWN_FEATURES; features++) {
      trial.set(Header.REQUIRED_FEATURES, features);
      if (Header.checksum(trial) == header.word(Header.CHECKSUM)) {
        return (features & Header.FEATURE_PORTABLE) != 0;
      }
    }
    boolean says = (header.word(Header.REQUIRED_FEATURES) & Header.FEATURE_PORTABLE) != 0;
    return (says || !hasMagic()) && PortableVisit.hasSideFile(path);
  }

  /** Tells whether this was a lock file, and nothing at all speaks for the portable back end. */
  boolean isSurelyLinux() {
    return hasMagic()
        && header.fileId() != 0
        && (header.word(Header.REQUIRED_FEATURES) & Header.FEATURE_PORTABLE) == 0
        && !PortableVisit.hasSideFile(path)
        && !isPortable();
  }

  private boolean hasMagic() {
    return header.word(Header.MAGIC) == Header.MAGIC_VALUE;
  }
}

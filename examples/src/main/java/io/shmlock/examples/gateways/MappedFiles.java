package io.shmlock.examples.gateways;

import java.io.IOException;
import java.nio.file.Path;
import net.openhft.chronicle.bytes.MappedBytes;
import net.openhft.chronicle.core.OS;

/** Maps files so that using them later costs no allocation, system call or page fault. */
final class MappedFiles {
  private MappedFiles() {}

  /** Maps a file in one piece, and creates it full of zeros if it is absent. */
  static MappedBytes map(Path file, long size) throws IOException {
    MappedBytes bytes = MappedBytes.singleMappedBytes(file.toFile(), size);
    for (long page = 0; page < size; page += OS.pageSize()) {
      bytes.compareAndSwapLong(page, 0, 0); // A write that changes nothing, whoever else writes.
    }
    return bytes;
  }
}

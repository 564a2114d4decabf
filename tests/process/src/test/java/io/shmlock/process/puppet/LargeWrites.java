package io.shmlock.process.puppet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Keeps a thread inside system calls that change a file's size as they go. */
public final class LargeWrites {
  /** The size of one write. Any other size but 0 shows a write under way. */
  public static final int BYTES = 64 << 20;

  private LargeWrites() {}

  static void repeat(Path path) throws IOException {
    ByteBuffer data = ByteBuffer.allocateDirect(BYTES);
    try (FileChannel file = FileChannel.open(path, StandardOpenOption.WRITE)) {
      while (file.isOpen()) {
        file.truncate(0).write(data.clear(), 0);
      }
    }
  }
}

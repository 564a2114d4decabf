package io.shmlock.bench.locks;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@link FileChannel#lock()} on a channel that stays open. */
final class ChannelLock extends BareLock implements AutoCloseable {
  private final FileChannel channel;
  private @Nullable FileLock held;

  ChannelLock(Path file) throws IOException {
    channel = FileChannel.open(file, CREATE, WRITE);
  }

  @Override
  public void lock() {
    try {
      held = channel.lock();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void unlock() {
    try {
      Objects.requireNonNull(held).release();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}

package io.shmlock.internal;

import io.shmlock.layout.Header;
import io.shmlock.layout.Host;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Words;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * A lock file as the algorithm sees it, real or simulated.
 *
 * @param name the path, for messages
 */
public record SharedFile(String name, long fileId, Layout layout, Words words, Host host) {
  /** Throws if the words no longer belong to the file that was opened. */
  public void requireIntact() {
    if (!Header.isIntact(words, fileId)) {
      throw damaged("its header has changed");
    }
  }

  /** Returns the exception for a state that no member can have made. */
  public UncheckedIOException damaged(String evidence) {
    String message =
        name
            + ": the lock file was overwritten or truncated while in use ("
            + evidence
            + "). Stop the processes that use it, then run `shmlock repair` on it.";
    return new UncheckedIOException(message, new IOException(message));
  }
}

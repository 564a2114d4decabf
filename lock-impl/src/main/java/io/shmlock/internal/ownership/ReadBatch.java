package io.shmlock.internal.ownership;

import io.shmlock.internal.waiting.Wait;
import org.jspecify.annotations.Nullable;

/**
 * Lets the readers that have queued in one JVM get in together. Only the first climbs the tree, so
 * a writer of another JVM could otherwise come between each two of them.
 *
 * <p>A reader that has got in through the queue is the <em>sponsor</em> of the next. While it is
 * inside, the member's count has kept every writer out, so the next adds to that count without a
 * look at the gate, and is the sponsor in its turn. Only the queue's first thread calls.
 */
final class ReadBatch {
  private @Nullable Reader sponsor;

  /**
   * A wait that began at this time or later is not of the batch, or a writer could wait for ever.
   */
  private long closedAt;

  /** For a reader that has just passed the gate. */
  void open(Reader first, Wait wait) {
    // Not the wait's last look at the clock: others may have queued while it had no processor.
    closedAt = wait.now();
    first.beginSponsoring();
    sponsor = first;
  }

  /** Returns true if the reader has its hold counted, and is inside. */
  boolean tryJoin(Reader reader, Wait wait) {
    Reader last = sponsor;
    sponsor = null;
    if (last == null || wait.start() - closedAt >= 0 || !reader.tryFollow(last)) {
      return false;
    }
    reader.beginSponsoring();
    sponsor = reader;
    return true;
  }

  /** For a writer, whom the readers behind it must not pass. */
  void close() {
    sponsor = null;
  }
}

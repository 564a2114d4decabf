package io.shmlock.internal.ownership;

import io.shmlock.layout.Header;
import io.shmlock.layout.Locations;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Text;
import io.shmlock.layout.Words;

/**
 * Names one thread in its member's record, when it takes the lock after another of the member's.
 *
 * <p>The gate's line and the record's are then both in another core's cache. The processor fetches
 * them together only if few instructions lie between them, so all that is written is at hand.
 */
final class Signature {
  /** So many holds in a row pay for moving a cache line twice. */
  private static final int LONG_TURN = 256;

  private final Owners owners;
  private final long magicAt;
  private final long acquisitionsAt;
  private final long threadIdAt;
  private final long nameAt;
  private final long threadId;
  private final long[] name;

  /** How many of the member's acquisitions were not this thread's, as of its last. */
  private long othersAcquisitions;

  /** The member's count before the thread last signed. */
  private long turnStart;

  private boolean lastTurnLong;

  Signature(MemberParts member, Owners owners, Thread thread) {
    Words words = member.file().words();
    int slot = member.slot();
    this.owners = owners;
    this.magicAt = words.locate(Header.MAGIC);
    this.acquisitionsAt = words.locate(MemberRecord.acquisitions(slot));
    this.threadIdAt = words.locate(MemberRecord.threadId(slot));
    this.nameAt = words.locate(MemberRecord.threadName(slot));
    this.threadId = thread.getId();
    this.name = Text.encodeShortest(thread.getName(), MemberRecord.THREAD_NAME_BYTES);
  }

  /** Counts a hold and names the thread. Both counts are the member's, after the thread's holds. */
  long countAndSign(Locations words, long lastCount) {
    if (words.getAt(magicAt) != Header.MAGIC_VALUE) {
      owners.requireNoFault();
    }
    long count = words.getAt(acquisitionsAt);
    // The count first: if the rest fails, the last holder still finds that it must sign again.
    words.setReleaseAt(acquisitionsAt, count + 1);
    lastTurnLong = lastCount - turnStart >= LONG_TURN;
    turnStart = count;
    othersAcquisitions += count - lastCount;
    words.setReleaseAt(threadIdAt, threadId);
    long location = nameAt;
    for (long word : name) {
      words.setReleaseAt(location, word);
      location += Long.BYTES;
    }
    return count + 1;
  }

  boolean hasLongTurn(long lastCount) {
    return lastTurnLong || lastCount - turnStart >= LONG_TURN;
  }

  /** The thread's own part of the member's count after its last hold. */
  long ownPartOf(long lastCount) {
    return lastCount - othersAcquisitions;
  }
}

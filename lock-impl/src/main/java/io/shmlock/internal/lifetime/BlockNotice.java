package io.shmlock.internal.lifetime;

import io.shmlock.internal.copies.Membership;
import io.shmlock.internal.copies.Waiters;
import io.shmlock.internal.localqueue.LocalQueue;
import io.shmlock.internal.ownership.MemberParts;
import io.shmlock.internal.ownership.Owners;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.layout.BlockRecord;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.ReaderWord;
import io.shmlock.layout.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells other processes which lock a thread that has this one is waiting for, if it will wait for
 * ever. A cycle of such notices is a deadlock. Only the janitor calls it, while the file is mapped.
 *
 * <p>A notice may be stale, as its writer can stop at any point. So each look that finds the same
 * thread in the same wait moves a count. A reader who sees it move twice knows that the wait has
 * lasted from before its first read until after it.
 */
final class BlockNotice {
  private final MemberParts member;
  private final Owners owners;
  private final Words words;
  private final int slot;
  private final int notice;

  private @Nullable Thread notedThread;
  private @Nullable Membership notedLock;
  private long notedWait;

  /** Keeps one of a member's notices, as {@link BlockRecord} numbers them. */
  BlockNotice(MemberParts member, Owners owners, int notice) {
    this.member = member;
    this.owners = owners;
    this.words = member.file().words();
    this.slot = member.slot();
    this.notice = notice;
  }

  void update(Waiters waiters) {
    Thread noted = notedThread;
    if (noted != null && confirm(noted, waiters)) {
      return;
    }
    for (Thread thread : candidates(waiters)) {
      if (confirm(thread, waiters)) {
        return;
      }
    }
    if (noted != null) {
      notedThread = null;
      notedLock = null;
      words.set(BlockRecord.from(slot, notice), MemberRecord.NOT_BLOCKED);
    }
  }

  private Iterable<Thread> candidates(Waiters waiters) {
    if (notice == BlockRecord.OF_READER) {
      boolean any = ReaderWord.holds(words.get(MemberRecord.readers(slot))) > 0;
      return any ? waiters.threads() : List.of();
    }
    Ownership holder = owners.holder();
    if (holder != null) {
      return List.of(holder.thread());
    }
    // A writer that waits for readers is in the gate and in the queue.
    return GateWord.member(words.get(Header.GATE)) == slot ? member.queue().threads() : List.of();
  }

  private boolean confirm(Thread thread, Waiters waiters) {
    for (Membership awaited : waiters.locksThatMayQueue(thread)) {
      long wait = awaited.endlessWaitOf(thread);
      boolean toRead = awaited.waitsToRead(thread);
      // A thread that is in one wait before and after a look has released nothing in between.
      if (wait != LocalQueue.NO_ENDLESS_WAIT
          && hasThisLock(thread)
          && awaited.endlessWaitOf(thread) == wait) {
        write(thread, awaited, wait, toRead);
        return true;
      }
    }
    return false;
  }

  private boolean hasThisLock(Thread thread) {
    Ownership record = owners.find(thread);
    if (record == null || record.isAbandoned()) {
      return false;
    }
    return notice == BlockRecord.OF_READER ? record.readHolds() > 0 : owners.isInGate(thread);
  }

  private void write(Thread thread, Membership awaited, long wait, boolean toRead) {
    long look = words.get(BlockRecord.through(slot, notice)) + 1;
    if (thread != notedThread || !awaited.equals(notedLock) || wait != notedWait) {
      notedThread = thread;
      notedLock = awaited;
      notedWait = wait;
      words.set(BlockRecord.from(slot, notice), MemberRecord.NOT_BLOCKED);
      words.setRelease(BlockRecord.onInode(slot, notice), awaited.inode());
      words.setRelease(BlockRecord.onFileId(slot, notice), awaited.fileId());
      words.setRelease(BlockRecord.toRead(slot, notice), toRead ? 1 : 0);
      words.setRelease(BlockRecord.from(slot, notice), look);
    }
    words.setRelease(BlockRecord.through(slot, notice), look);
  }
}

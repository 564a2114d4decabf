package io.shmlock.agent.watch;

import io.shmlock.LockSnapshot;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileView;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What a lock file says: that its holder waits for another lock, with no timeout. It may be stale.
 *
 * @param looks how often the holder's JVM has found a holder in such a wait
 */
record Notice(Path path, Wait blocked, FileIdentity awaited, long looks) {
  /** Tells one wait of one lock's holder from all others. */
  record Wait(FileIdentity held, int slot, long from) {}

  /** Empty if there is no notice, it is changing, or the file cannot be read. */
  static Optional<Notice> read(FileIdentity held, Path path) {
    try (LockFileView view = held.view(path)) {
      Words words = view.words();
      long gate = words.get(Header.GATE);
      if (!GateWord.isValid(gate, view.fileId(), view.layout().capacity())
          || !GateWord.isHeld(gate)) {
        return Optional.empty();
      }
      int slot = GateWord.member(gate);
      long from = words.get(MemberRecord.blockedFrom(slot));
      FileIdentity awaited =
          new FileIdentity(
              words.get(MemberRecord.blockedOnInode(slot)),
              words.get(MemberRecord.blockedOnFileId(slot)));
      long looks = words.get(MemberRecord.blockedThrough(slot));
      return from != MemberRecord.NOT_BLOCKED && words.get(MemberRecord.blockedFrom(slot)) == from
          ? Optional.of(new Notice(path, new Wait(held, slot, from), awaited, looks))
          : Optional.empty();
    } catch (IOException | UncheckedIOException unreadable) {
      return Optional.empty();
    }
  }

  Optional<LockSnapshot.Holder> holder() {
    try {
      return blocked.held().snapshot(path).holder();
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }
}

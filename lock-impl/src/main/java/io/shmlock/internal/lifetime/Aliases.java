package io.shmlock.internal.lifetime;

import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.layout.file.LockFile;
import java.util.ArrayList;
import java.util.List;

/**
 * The further names by which handles have opened one lock. An opening guards against a second lock
 * only where its path led at that time, so each such way keeps one. The monitor of the {@link
 * OpenLock} guards this.
 */
final class Aliases {
  private record Alias(LockFile opening, List<CloseFlag.Watch> handles) {
    boolean isInUse() {
      for (int i = handles.size() - 1; i >= 0; i--) {
        if (handles.get(i).isSetOrGone()) {
          handles.remove(i);
        }
      }
      return !handles.isEmpty();
    }
  }

  private final List<Alias> aliases = new ArrayList<>();

  /** Returns false if its names are guarded already, which leaves the opening to the caller. */
  boolean add(CloseFlag.Watch handle, LockFile opening) {
    for (Alias alias : aliases) {
      // One that is out of use may be half closed.
      if (alias.isInUse() && alias.opening().guardsAllNamesOf(opening)) {
        alias.handles().add(handle);
        return false;
      }
    }
    aliases.add(new Alias(opening, new ArrayList<>(List.of(handle))));
    return true;
  }

  /** A portable file that was moved or linked has a side file under each name. */
  void fendOffCleaners() {
    for (int i = 0; i < aliases.size(); i++) {
      aliases.get(i).opening().fendOffCleaners();
    }
  }

  /** Closes the openings that no open handle uses. It needs no heap, and can be repeated. */
  void closeUnused() {
    for (int i = aliases.size() - 1; i >= 0; i--) {
      if (!aliases.get(i).isInUse()) {
        aliases.get(i).opening().close();
        aliases.remove(i);
      }
    }
  }
}

package io.shmlock.internal.lifetime;

import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.layout.file.LockFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The further paths by which handles have opened one lock. An opening guards only its own path
 * against a second lock, so each path keeps one. The monitor of the {@link OpenLock} guards this.
 */
final class Aliases {
  private record Use(CloseFlag.Watch handle, LockFile opening) {}

  private final List<Use> uses = new ArrayList<>();

  /** Returns false if its path has an opening already, which leaves this one to the caller. */
  boolean add(CloseFlag.Watch handle, LockFile opening) {
    LockFile known = find(opening.path());
    uses.add(new Use(handle, known == null ? opening : known));
    return known == null;
  }

  /** The opening of an open handle. That of a failed one may have been closed. */
  @Nullable LockFile find(Path path) {
    for (Use use : uses) {
      if (!use.handle().isSetOrGone() && use.opening().path().equals(path)) {
        return use.opening();
      }
    }
    return null;
  }

  /** Closes the openings that no open handle uses. It needs no heap, and can be repeated. */
  void closeUnused() {
    for (int i = uses.size() - 1; i >= 0; i--) {
      if (uses.get(i).handle().isSetOrGone()) {
        if (isLastUse(i)) {
          uses.get(i).opening().close();
        }
        uses.remove(i);
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // An opening has no other identity.
  private boolean isLastUse(int index) {
    for (int i = 0; i < uses.size(); i++) {
      if (i != index && uses.get(i).opening() == uses.get(index).opening()) {
        return false;
      }
    }
    return true;
  }
}

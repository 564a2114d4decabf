package io.shmlock.layout.file;

import io.shmlock.layout.os.Descriptor;
import io.shmlock.layout.os.FileStatus;
import io.shmlock.layout.os.RangeLocks;
import io.shmlock.layout.os.SystemCallException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The bytes that one open lock file holds in the directories above it, for {@link NameGuard}. All
 * lock files below a directory share one descriptor of it.
 */
final class Declaration implements AutoCloseable {
  /** The kernel does not count a descriptor's locks on one byte, so this knows who shares each. */
  private record Directory(
      List<Long> key, Descriptor descriptor, Map<Long, Set<Declaration>> sharers) {}

  /** The offset is boxed already, since closing must need no heap. */
  private record Hold(Directory directory, Long offset) {}

  /** By device, inode and mount. Its monitor guards it and all that it leads to. */
  private static final Map<List<Long>, Directory> OPEN = new HashMap<>();

  private final List<Hold> holds = new ArrayList<>();

  /** Read-locks a byte of a directory until {@link #close}, even if it fails. */
  void hold(Descriptor directory, FileStatus status, long offset) throws SystemCallException {
    List<Long> key = List.of(status.device(), status.inode(), status.mount());
    synchronized (OPEN) {
      Directory shared = OPEN.get(key);
      if (shared == null) {
        shared = new Directory(key, directory.open(".", false), new HashMap<>());
        OPEN.put(key, shared);
      }
      holds.add(new Hold(shared, offset));
      Set<Declaration> sharers = shared.sharers().get(offset);
      if (sharers == null) {
        sharers = new HashSet<>();
        shared.sharers().put(offset, sharers);
      }
      sharers.add(this);
      // Nobody can open a directory for writing, so no write lock can be in the way.
      RangeLocks.tryLock(shared.descriptor(), false, offset, 1);
    }
  }

  /** Tells whether this holds every byte that another does. */
  boolean covers(Declaration other) {
    synchronized (OPEN) {
      for (Hold hold : other.holds) {
        if (!hold.directory().sharers().getOrDefault(hold.offset(), Set.of()).contains(this)) {
          return false;
        }
      }
      return true;
    }
  }

  /** The descriptors that hold the declaration, and those of this process's other files. */
  List<Descriptor> descriptors() {
    List<Descriptor> descriptors = new ArrayList<>();
    for (Hold hold : holds) {
      descriptors.add(hold.directory().descriptor());
    }
    return descriptors;
  }

  /** If it is cut short, the next call goes on. */
  @Override
  public void close() {
    synchronized (OPEN) {
      while (!holds.isEmpty()) {
        Hold hold = holds.get(holds.size() - 1);
        release(hold.directory(), hold.offset());
        holds.remove(holds.size() - 1);
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // A later one may have taken a closed directory's place.
  private void release(Directory directory, Long offset) {
    Set<Declaration> sharers = directory.sharers().get(offset);
    if (sharers != null) {
      sharers.remove(this);
      if (sharers.isEmpty()) {
        unlock(directory.descriptor(), offset);
        directory.sharers().remove(offset);
      }
    }
    if (directory.sharers().isEmpty()) {
      if (OPEN.get(directory.key()) == directory) {
        OPEN.remove(directory.key());
      }
      RangeLocks.unlockAndClose(directory.descriptor());
    }
  }

  private static void unlock(Descriptor directory, long offset) {
    try {
      RangeLocks.unlock(directory, offset, 1);
    } catch (SystemCallException noKernelMemory) {
      // The byte goes with the descriptor. Until then the name is only guarded for longer.
    }
  }
}

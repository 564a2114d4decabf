package io.shmlock.layout.file;

import io.shmlock.layout.os.Descriptor;
import io.shmlock.layout.os.Errno;
import io.shmlock.layout.os.FileStatus;
import io.shmlock.layout.os.RangeLocks;
import io.shmlock.layout.os.RangeLocks.Obstacle;
import io.shmlock.layout.os.SystemCallException;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps one name from standing for two locks after its file is deleted or replaced.
 *
 * <p>Whoever has a lock file open holds a read lock on one byte of each directory above it, up to
 * the mount point. The byte's offset says which file the rest of the path stood for:
 *
 * <pre>
 *    62                            24 23                          0
 *   +--------------------------------+-----------------------------+
 *   |  hash of the rest of the path  |  hash of inode and file id  |
 *   +--------------------------------+-----------------------------+
 * </pre>
 *
 * <p>An opener locks its own byte first and then looks for others under the same name, so of two
 * that race with different files at least one sees the other. The offsets are part of the format.
 */
final class NameGuard implements AutoCloseable {
  /** The descriptor only looks: a descriptor's own locks would read as free. */
  private record Post(Descriptor directory, FileStatus status, long start) {}

  private static final int FILE_BITS = 24;
  private static final long FILES = 1L << FILE_BITS;
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  private final List<Post> posts = new ArrayList<>();

  private NameGuard() {}

  /** Opens the directories of a place, leaving out those that this user may not read. */
  static NameGuard of(Place place) throws SystemCallException {
    NameGuard guard = new NameGuard();
    for (Place.Step step : withDirectPaths(place.stepsWithinMount())) {
      try {
        guard.posts.add(
            new Post(step.directory().open(".", false), step.status(), start(step.rest())));
      } catch (SystemCallException e) {
        if (e.errno() != Errno.EACCES) {
          guard.close();
          throw e;
        }
      }
    }
    return guard;
  }

  /** Tells whether anybody has any file open under this name. */
  boolean isNameInUse() throws SystemCallException {
    for (Post post : posts) {
      if (isLocked(post, 0, FILES)) {
        return true;
      }
    }
    return false;
  }

  /** Declares which file the name stands for. Returns false if others have declared another. */
  boolean declare(Declaration declaration, long inode, long fileId) throws SystemCallException {
    long file = mix(mix(0, inode), fileId) & (FILES - 1);
    for (Post post : posts) {
      declaration.hold(post.directory(), post.status(), post.start() + file);
      if (isLocked(post, 0, file) || isLocked(post, file + 1, FILES)) {
        return false;
      }
    }
    return true;
  }

  /** It needs no heap. */
  @Override
  public void close() {
    for (int i = 0; i < posts.size(); i++) {
      posts.get(i).directory().close();
    }
  }

  /** Adds the path without links and ".." from each of the file's ancestors, where it differs. */
  private static List<Place.Step> withDirectPaths(List<Place.Step> steps) {
    List<Place.Step> all = new ArrayList<>(steps);
    String direct = steps.isEmpty() ? "" : steps.get(steps.size() - 1).rest();
    int detours = 0;
    for (int i = steps.size() - 1; i > 0 && !steps.get(i).name().equals(Place.JUMP); i--) {
      String name = steps.get(i).name();
      if (name.equals("..")) {
        detours++;
      } else if (!name.equals(".") && detours > 0) {
        detours--;
      } else if (!name.equals(".")) {
        Place.Step above = steps.get(i - 1);
        direct = name + "/" + direct;
        if (!direct.equals(above.rest())) {
          all.add(new Place.Step(above.directory(), above.status(), above.name(), direct));
        }
      }
    }
    return all;
  }

  private static boolean isLocked(Post post, long from, long to) throws SystemCallException {
    return from < to
        && RangeLocks.probe(post.directory(), true, post.start() + from, to - from, post.start())
            == Obstacle.READER;
  }

  private static long start(String rest) {
    long hash = 0;
    for (int i = 0; i < rest.length(); i++) {
      hash = mix(hash, rest.charAt(i));
    }
    return hash & Long.MAX_VALUE & -FILES;
  }

  static long mix(long hash, long value) {
    return Long.rotateLeft((hash ^ value) * MULTIPLIER, Integer.SIZE) * MULTIPLIER;
  }
}

package io.shmlock;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.READ;

import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Moves the data of a {@link SharedMemory} to a file of plain bytes, and back. Each new file is
 * written under a hidden name beside its own, which it gets only when it is whole.
 */
final class DataCopy {
  private static final int CHUNK = 1 << 20;
  private static final String PREFIX = ".shmlock-";
  private static final String SUFFIX = ".partial";

  private DataCopy() {}

  static void save(SharedMemory memory, Path copy) throws IOException {
    Path target = requireFree(copy);
    Path draft;
    try {
      draft = Files.createTempFile(target.getParent(), PREFIX, SUFFIX);
    } catch (NoSuchFileException | AccessDeniedException e) {
      throw new IOException(target + ": its directory is missing, or closed to this user", e);
    }
    try {
      // An interrupt would close a channel.
      try (RandomAccessFile out = new RandomAccessFile(draft.toFile(), "rw")) {
        byte[] chunk = new byte[(int) Math.min(CHUNK, memory.size())];
        IOException failure = memory.read(view -> write(view, chunk, out));
        if (failure != null) {
          throw failure;
        }
        out.getFD().sync();
      } catch (IOException e) {
        throw new IOException(target + ": cannot write the copy (" + e.getMessage() + ")", e);
      }
      name(draft, target);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  static void restore(Path copy, Path path, LockOptions options) throws IOException {
    Path target = requireFree(path);
    if (!Files.isRegularFile(copy)) {
      throw new IOException(copy + ": does not exist, or is not a regular file");
    }
    String random = Long.toUnsignedString(ThreadLocalRandom.current().nextLong());
    Path draft = target.resolveSibling(PREFIX + random + SUFFIX);
    try (RandomAccessFile in = new RandomAccessFile(copy.toFile(), "r")) {
      long size = in.length();
      if (size < 1 || size > SharedMemory.MAX_SIZE) {
        throw new IOException(
            copy + ": has " + size + " bytes, and data has from 1 to " + SharedMemory.MAX_SIZE);
      }
      try (SharedMemory memory = openDraft(draft, target, size, options)) {
        fill(memory, copy, in);
        memory.force();
      }
      name(draft, target);
      handOnSideFile(draft, target);
    } finally {
      for (Path litter : new Path[] {draft, sideFileOf(draft)}) {
        if (Files.exists(litter, NOFOLLOW_LINKS)) {
          Files.delete(litter);
        }
      }
    }
  }

  /** A portable file needs one, and its users may have no right to create files there. */
  private static void handOnSideFile(Path draft, Path target) {
    try {
      Files.createLink(sideFileOf(target), sideFileOf(draft));
    } catch (IOException | UnsupportedOperationException e) {
      // It is a Linux file, or has one already. Or else the first opener makes it.
    }
  }

  private static Path sideFileOf(Path file) {
    return file.resolveSibling(file.getFileName() + LockFile.SIDE_FILE_SUFFIX);
  }

  /** Returns its failure, which must not pass for one of the data file. */
  private static @Nullable IOException write(MemoryView view, byte[] chunk, RandomAccessFile out) {
    try {
      out.seek(0);
      for (long done = 0; done < view.size(); done += chunk.length) {
        int length = (int) Math.min(chunk.length, view.size() - done);
        view.getBytes(done, chunk, 0, length);
        out.write(chunk, 0, length);
      }
      return null;
    } catch (IOException e) {
      return e;
    }
  }

  private static SharedMemory openDraft(Path draft, Path target, long size, LockOptions options)
      throws IOException {
    try {
      return SharedMemory.open(draft, size, options);
    } catch (IOException e) {
      throw new IOException(
          String.valueOf(e.getMessage()).replace(draft.toString(), target.toString()), e);
    }
  }

  private static void fill(SharedMemory memory, Path copy, RandomAccessFile in) throws IOException {
    byte[] chunk = new byte[(int) Math.min(CHUNK, memory.size())];
    try (Transaction tx = memory.begin()) {
      long done = 0;
      for (int n = in.read(chunk); n > 0 && done + n <= tx.size(); n = in.read(chunk)) {
        tx.putBytes(done, chunk, 0, n);
        done += n;
      }
      if (done != tx.size() || in.length() != done) {
        throw new IOException(copy + ": its length changed while it was read");
      }
      tx.commit();
    }
  }

  private static Path requireFree(Path path) throws FileAlreadyExistsException {
    Path absolute = path.toAbsolutePath();
    if (Files.exists(absolute, NOFOLLOW_LINKS)) {
      throw taken(absolute);
    }
    return absolute;
  }

  /** A link fails if the name has been taken meanwhile, where a rename would replace that file. */
  private static void name(Path draft, Path target) throws IOException {
    try {
      Files.createLink(target, draft);
    } catch (FileAlreadyExistsException e) {
      throw taken(target);
    } catch (FileSystemException | UnsupportedOperationException noHardLinks) {
      Files.move(draft, target);
    }
    Files.deleteIfExists(draft);
    boolean interrupted = Thread.interrupted(); // It would close the channel.
    try (FileChannel directory = FileChannel.open(target.getParent(), READ)) {
      directory.force(true);
    } catch (IOException e) {
      // Not every system can open a directory. The name then reaches the disk a little later.
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static FileAlreadyExistsException taken(Path path) {
    return new FileAlreadyExistsException(
        path.toString(), null, "exists already, and is never overwritten. Choose another path.");
  }
}

package io.shmlock.cli.health;

import io.shmlock.layout.file.Faults;
import io.shmlock.layout.file.LockFileException;
import io.shmlock.layout.file.LockFileException.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a path leads to. It may open the path several times, so it is repeated if the file is
 * replaced or changes its length meanwhile.
 */
public final class Look {
  private static final int TRIES = 10;

  /** The reading itself. It changes nothing. */
  public interface Steps<T> {
    T take() throws IOException;
  }

  private record Stamp(@Nullable Object key, long length) {
    static Optional<Stamp> of(Path file) {
      try {
        BasicFileAttributes status = Files.readAttributes(file, BasicFileAttributes.class);
        return Optional.of(new Stamp(status.fileKey(), status.size()));
      } catch (IOException theLookSaysWhy) {
        return Optional.empty();
      }
    }
  }

  private Look() {}

  /** Returns what the steps find in one file. Whatever befalls the file is an IOException. */
  public static <T> T at(Path file, Steps<T> steps) throws IOException {
    for (int tries = 0; tries < TRIES; tries++) {
      Optional<Stamp> before = Stamp.of(file);
      try {
        T found = steps.take();
        if (!Faults.takePending() && Stamp.of(file).equals(before)) {
          return found;
        }
      } catch (LockFileException trueOfOneFile) {
        throw trueOfOneFile;
      } catch (UncheckedIOException e) {
        throw e.getCause();
      } catch (IOException | RuntimeException | InternalError e) {
        if (!Faults.isFault(e) && !Faults.takePending() && Stamp.of(file).equals(before)) {
          throw e;
        }
      }
    }
    throw new LockFileException(
        Reason.BUSY, file, "is replaced or resized whenever it is read. Stop what rewrites it.");
  }
}

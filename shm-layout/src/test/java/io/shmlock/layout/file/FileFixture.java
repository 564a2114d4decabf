package io.shmlock.layout.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.shmlock.layout.Header;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileException.Reason;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A path for a lock file, and ways to spoil the file. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class FileFixture {
  static final Set<PosixFilePermission> PRIVATE = PosixFilePermissions.fromString("rw-------");
  static final int CAPACITY = 4;
  static final int LENGTH = Layout.of(CAPACITY).length();

  @TempDir Path directory;
  Path path;

  @BeforeEach
  final void nameTheFile() {
    path = directory.resolve("orders.lock");
  }

  LockFile open() throws IOException {
    return LockFile.open(path, CAPACITY, PRIVATE);
  }

  void edit(Consumer<Words> change) throws IOException {
    byte[] bytes = Files.readAllBytes(path);
    change.accept(new HeapWords(bytes));
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.write(bytes);
    }
  }

  /** Changes a word of the header as a writer that knows the checksum would. */
  void forge(int offset, long value) throws IOException {
    edit(
        words -> {
          words.set(offset, value);
          words.set(Header.CHECKSUM, Header.checksum(words));
        });
  }

  void setLength(long length) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(length);
    }
  }

  void assertFails(ThrowingCallable call, Reason reason, String cause) {
    LockFileException failure = catchThrowableOfType(LockFileException.class, call);
    assertThat(failure).hasMessageStartingWith(path + ": ").hasMessageContaining(cause);
    assertThat(failure.reason()).isEqualTo(reason);
  }

  static int descriptorsBelow(Path directory) throws IOException {
    return linksBelow(directory).size();
  }

  /** The entries of /proc/self/fd that lead to a path, or below it. */
  static List<Path> linksBelow(Path path) throws IOException {
    Path real = path.toRealPath();
    List<Path> found = new ArrayList<>();
    try (DirectoryStream<Path> links = Files.newDirectoryStream(Path.of("/proc/self/fd"))) {
      for (Path link : links) {
        try {
          if (Files.readSymbolicLink(link).startsWith(real)) {
            found.add(link);
          }
        } catch (NoSuchFileException closedMeanwhile) {
          // Another thread's, then.
        }
      }
    }
    return found;
  }
}

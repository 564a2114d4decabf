package io.shmlock.layout.file;

import io.shmlock.layout.DataRegion;
import io.shmlock.layout.Header;
import io.shmlock.layout.Kind;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileException.Reason;
import io.shmlock.layout.os.Contents;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;

/** A copy of a file's first page. It is read, not mapped, so that a short file cannot fault. */
final class HeaderPage {
  static final String REPAIR =
      "Stop the processes that use it, then run `shmlock repair` on it, or delete it if it holds no data.";

  private final byte[] bytes;
  private final Words words;
  private final long fileSize;

  /** Whether the file ends in committed data. It is known only if the page looks unfinished. */
  private boolean precedesData;

  HeaderPage(byte[] start, long fileSize) {
    this.bytes = Arrays.copyOf(start, Header.LENGTH);
    this.words = new HeapWords(bytes);
    this.fileSize = start.length < Header.LENGTH ? start.length : fileSize;
  }

  static <E extends IOException> HeaderPage read(Contents<E> file) throws E {
    // The size second: a file has its length before it has its header.
    byte[] start = file.read(0, Header.LENGTH);
    HeaderPage page = new HeaderPage(start, file.size());
    if (page.fileSize > Header.LENGTH && page.isUnfinished() && endsInCommit(file, page.fileSize)) {
      // Either the creator has finished meanwhile, or the header has been wiped.
      page = new HeaderPage(file.read(0, Header.LENGTH), file.size());
      page.precedesData = true;
    }
    return page;
  }

  private static <E extends IOException> boolean endsInCommit(Contents<E> file, long end) throws E {
    byte[] last = file.read(end - DataRegion.TRAILER_LENGTH, DataRegion.TRAILER_LENGTH);
    Words trailer = new HeapWords(Arrays.copyOf(last, DataRegion.TRAILER_LENGTH));
    long version = trailer.get(DataRegion.VERSION);
    return DataRegion.sizeIn(trailer) > 0
        && DataRegion.isVersion(version)
        && DataRegion.commits(version) > 0;
  }

  /** The page of a file that is being initialised: the magic number and nothing else. */
  static byte[] unfinished() {
    byte[] page = new byte[Header.LENGTH];
    new HeapWords(page).set(Header.MAGIC, Header.MAGIC_VALUE);
    return page;
  }

  /** Tells whether the file is empty, or was when somebody began to initialise it. */
  boolean isUnfinished() {
    return fileSize == 0
        || (fileSize >= Header.LENGTH && !precedesData && Arrays.equals(bytes, unfinished()));
  }

  long word(int offset) {
    return words.get(offset);
  }

  long fileId() {
    return words.get(Header.FILE_ID);
  }

  /** Tells whether this is still the header that a file was opened with. */
  boolean describes(long fileId) {
    return Header.isIntact(words, fileId)
        && Header.hasKnownVersion(words)
        && words.get(Header.CHECKSUM) == Header.checksum(words);
  }

  boolean isSound(Path path) {
    try {
      layout(path);
      return true;
    } catch (LockFileException fault) {
      return false;
    }
  }

  /**
   * Guesses whether an unsound header is the portable back end's. A side file can be missing, or
   * left over from an earlier lock, so it speaks last.
   */
  boolean seemsPortable(boolean hasSideFile) {
    Words trial = new HeapWords(bytes.clone());
    for (long features = 0; features <= Header.KNOWN_FEATURES; features++) {
      trial.set(Header.REQUIRED_FEATURES, features);
      if (Header.checksum(trial) == words.get(Header.CHECKSUM)) {
        return saysPortable(trial);
      }
    }
    return hasSideFile && (saysPortable(words) || !Header.hasMagic(words));
  }

  /** Tells whether this was a lock file, and nothing at all speaks for the portable back end. */
  boolean isSurelyLinux(boolean hasSideFile) {
    return Header.hasMagic(words)
        && fileId() != 0
        && !(hasSideFile || saysPortable(words) || seemsPortable(hasSideFile));
  }

  /** Returns the layout of a sound file, and says what is wrong with any other. */
  Layout layout(Path path) throws LockFileException {
    if (isUnfinished()) {
      throw new LockFileException(
          Reason.EMPTY,
          path,
          "is empty or not yet initialised. The first process to open the lock initialises it.");
    }
    if (!Header.hasMagic(words)) {
      throw new LockFileException(
          Reason.FOREIGN,
          path,
          "is not a lock file: it does not begin with SHMLOCK. Choose another path. If it was"
              + " one, try `shmlock repair` on it before you delete it.");
    }
    long version = words.get(Header.VERSION);
    if (version > Header.CURRENT_VERSION) {
      throw newer(
          path,
          "has format version " + version + ", and this release reads " + Header.CURRENT_VERSION);
    }
    if (fileSize < Header.CHECKSUM + Long.BYTES) {
      throw truncated(path, "less than a header");
    }
    if (version >= Header.PLAIN_VERSION && words.get(Header.CHECKSUM) != Header.checksum(words)) {
      throw damaged(path, "the checksum is wrong");
    }
    if (!Header.hasKnownVersion(words)) {
      throw damaged(path, "the version is " + version);
    }
    long unknown = words.get(Header.REQUIRED_FEATURES) & ~Header.KNOWN_FEATURES;
    if (unknown != 0) {
      throw newer(
          path, "needs features that this release lacks (0x" + Long.toHexString(unknown) + ")");
    }
    long capacity = words.get(Header.CAPACITY);
    if (capacity < 1 || capacity > Layout.MAX_CAPACITY) {
      throw damaged(path, "the capacity is " + capacity);
    }
    Layout layout = statedLayout(path, (int) capacity);
    if (words.get(Header.FILE_LENGTH) != layout.fileLength()) {
      throw damaged(path, "the length does not fit the capacity");
    }
    if (fileSize < layout.fileLength()) {
      throw truncated(path, "not " + layout.fileLength());
    }
    return layout;
  }

  /** As the other, and refuses a file that is not of the wanted kind. */
  Layout layout(Path path, Kind wanted) throws LockFileException {
    Layout layout = layout(path);
    if (layout.kind() != wanted) {
      throw new LockFileException(
          Reason.OTHER_KIND,
          path,
          "is "
              + layout.kind().noun()
              + ", not "
              + wanted.noun()
              + ". Open it with "
              + layout.kind().opener()
              + ", or choose another path.");
    }
    return layout;
  }

  private Layout statedLayout(Path path, int capacity) throws LockFileException {
    long features = words.get(Header.REQUIRED_FEATURES);
    Layout layout;
    try {
      layout = Layout.of(capacity).with(Kind.of(features), words.get(Header.EXTENT));
    } catch (IllegalArgumentException outOfRange) {
      throw damaged(path, "the extent is " + words.get(Header.EXTENT));
    }
    layout = saysPortable(words) ? layout.portable() : layout;
    if (layout.features() != features) {
      throw damaged(path, "it names two kinds of file");
    }
    return layout;
  }

  private static boolean saysPortable(Words header) {
    return (header.get(Header.REQUIRED_FEATURES) & Header.FEATURE_PORTABLE) != 0;
  }

  private LockFileException truncated(Path path, String expected) {
    return new LockFileException(
        Reason.SHORT,
        path,
        "was truncated: it has " + fileSize + " bytes, " + expected + ". " + REPAIR);
  }

  private static LockFileException damaged(Path path, String fault) {
    return new LockFileException(
        Reason.DAMAGED, path, "has a damaged header: " + fault + ". " + REPAIR);
  }

  private static LockFileException newer(Path path, String cause) {
    return new LockFileException(
        Reason.NEWER, path, cause + ". Upgrade shmlock in this process, or choose another path.");
  }
}

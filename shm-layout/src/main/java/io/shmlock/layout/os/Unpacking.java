package io.shmlock.layout.os;

import com.sun.jna.Pointer;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Gets JNA's native library from its jar into the process, by way of a file that does not stay. */
final class Unpacking {
  static final String DIRECTORY_PROPERTY = "jna.tmpdir";

  private static final String RESOURCE =
      "aarch64".equals(System.getProperty("os.arch"))
          ? "com/sun/jna/linux-aarch64/libjnidispatch.so"
          : "com/sun/jna/linux-x86-64/libjnidispatch.so";

  private static final int STICKY = 0x200;

  /** An EnumSet would find its constants by reflection, which is slow to start. */
  private static final Set<PosixFilePermission> PRIVATE =
      Set.of(
          PosixFilePermission.OWNER_READ,
          PosixFilePermission.OWNER_WRITE,
          PosixFilePermission.OWNER_EXECUTE);

  private Unpacking() {}

  /** Returns the library, or null if JNA was packaged without it. */
  static byte @Nullable [] read() throws IOException {
    File jar = jarOfJna();
    if (jar != null) {
      // Asking the loader would first search every module of the JDK.
      try (ZipFile zip = new ZipFile(jar)) {
        ZipEntry entry = zip.getEntry(RESOURCE);
        if (entry != null) {
          return zip.getInputStream(entry).readAllBytes();
        }
      } catch (IOException replacedSince) {
        // The loader may still have it open.
      }
    }
    try (InputStream in = Pointer.class.getResourceAsStream("/" + RESOURCE)) {
      return in == null ? null : in.readAllBytes();
    }
  }

  /**
   * Loads the library through the first directory that allows it.
   *
   * @throws IOException with what was wrong with each
   */
  static void load(byte[] library, Dispatcher dispatcher) throws IOException {
    StringBuilder faults = new StringBuilder();
    List<String> directories = new ArrayList<>(directories());
    int preferred = directories.size();
    for (int i = 0; i < directories.size(); i++) {
      String directory = directories.get(i);
      try {
        if (i < preferred && othersMayReplaceEntries(Path.of(directory))) {
          // The last resort, since a pod may have nowhere to write but an emptyDir of mode 777.
          directories.add(directory);
          continue;
        }
        loadThrough(Path.of(directory).toAbsolutePath(), library, dispatcher);
        return;
      } catch (IOException | InvalidPathException | UnsatisfiedLinkError e) {
        faults.append(faults.isEmpty() ? "" : "; ").append(directory).append(": ").append(fault(e));
      }
    }
    throw new IOException(faults.toString());
  }

  /** JNA's own cache directory, or null for a user with no home, whose home Java calls "?". */
  static @Nullable String cacheDirectory() {
    String cache = System.getenv("XDG_CACHE_HOME");
    if (cache == null || cache.isBlank()) {
      cache = System.getProperty("user.home") + "/.cache";
    }
    return cache.startsWith("/") ? cache + "/JNA/temp" : null;
  }

  private static Set<String> directories() {
    String chosen = System.getProperty(DIRECTORY_PROPERTY);
    if (chosen != null) {
      return Set.of(chosen);
    }
    Set<String> directories = new LinkedHashSet<>();
    directories.add(System.getProperty("java.io.tmpdir"));
    directories.add(cacheDirectory());
    directories.add("/tmp");
    directories.add("/var/tmp");
    directories.add("/dev/shm");
    directories.remove(null);
    return directories;
  }

  private static boolean othersMayReplaceEntries(Path directory) {
    try {
      int mode = (Integer) Files.getAttribute(directory, "unix:mode");
      return (mode & (FileStatus.S_IWGRP | FileStatus.S_IWOTH)) != 0 && (mode & STICKY) == 0;
    } catch (IOException absent) {
      return false;
    }
  }

  @SuppressWarnings("ResultOfMethodCallIgnored") // What cannot be deleted must not stop the lock.
  private static void loadThrough(Path parent, byte[] library, Dispatcher dispatcher)
      throws IOException {
    File directory = createPrivateDirectory(parent).toFile();
    File file = new File(directory, "libjnidispatch.so");
    try {
      try (OutputStream out = new FileOutputStream(file)) {
        out.write(library);
      }
      dispatcher.load(file.getPath());
    } finally {
      file.delete();
      directory.delete();
    }
  }

  /** Files.createTempDirectory would start SecureRandom. A name that is guessed is only skipped. */
  private static Path createPrivateDirectory(Path parent) throws IOException {
    String name = parent.toString();
    if (name.equals(cacheDirectory()) || System.getProperty(DIRECTORY_PROPERTY) != null) {
      Files.createDirectories(parent);
    }
    while (true) {
      try {
        return Files.createDirectory(
            parent.resolve("shmlock-jna-" + Long.toHexString(System.nanoTime())),
            PosixFilePermissions.asFileAttribute(PRIVATE));
      } catch (FileAlreadyExistsException taken) {
        // The clock has moved by now.
      }
    }
  }

  private static @Nullable File jarOfJna() {
    CodeSource source = Pointer.class.getProtectionDomain().getCodeSource();
    URL location = source == null ? null : source.getLocation();
    try {
      return location != null && location.getProtocol().equals("file")
          ? new File(location.toURI())
          : null;
    } catch (URISyntaxException | IllegalArgumentException notAPlainFile) {
      return null;
    }
  }

  private static String fault(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof InvalidPathException) {
      return "the name does not fit this JVM's locale";
    } else if (failure instanceof NoSuchFileException) {
      return "no such directory";
    } else if (failure instanceof AccessDeniedException) {
      return "not writable by this user";
    } else if (failure instanceof FileAlreadyExistsException) {
      return "not a directory";
    } else if (failure instanceof FileSystemException refusal && refusal.getReason() != null) {
      return refusal.getReason();
    } else if (message.contains("File too large")) {
      return "ulimit -f is too low for it";
    } else if (message.contains("failed to map segment")) {
      return "mounted noexec, or otherwise closed to native code";
    }
    return message;
  }
}

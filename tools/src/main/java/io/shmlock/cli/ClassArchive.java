package io.shmlock.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import com.sun.management.OperatingSystemMXBean;
import io.shmlock.cli.console.ExitCode;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.lang.management.ManagementFactory;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The classes that {@code run} loads, archived for class-data sharing. An archive fits one jar and
 * one JVM, so it is made where it is used: in an entry of the user's cache, after a first job has
 * ended, by a process that the job's caller need not wait for. bin/shmlock chooses the entry and
 * reads these files of it:
 *
 * <pre>
 *   jar, java       empty, with the times of the jar and the JVM's launcher that were last tried
 *   classes.jsa     the archive, unless that attempt failed
 *   native-access   empty; present if the JVM wants leave to load a library
 * </pre>
 */
final class ClassArchive {
  private static final String PROPERTY = "shmlock.archive.";
  private static final int FIRST_JAVA_TO_RESTRICT = 24;
  private static final long PATIENCE_SECONDS = 60;

  /** Twice what this JVM and the one that makes the archive need together. */
  private static final long MEMORY_BYTES = 256L << 20;

  /** The exit codes after HUP, INT and TERM. */
  private static final List<Integer> INTERRUPTED =
      List.of(ExitCode.ofSignal(1), ExitCode.ofSignal(2), ExitCode.ofSignal(15));

  private static final int OTHERS_MAY_WRITE = 0b000_010_010;
  private static final int STICKY = 0x200;

  private static final String JAR = "jar";
  private static final String JAVA = "java";
  private static final String ARCHIVE = "classes.jsa";
  private static final String NATIVE_ACCESS = "native-access";
  private static final String CLASS_LIST = "classes.txt";
  private static final String DRAFT = "draft.jsa";
  private static final String MAKER = "maker";

  /** A link to the jar, by which an entry is known to have outlived it. */
  private static final String SOURCE = "source";

  private static final List<String> PRODUCTS =
      List.of(JAR, JAVA, ARCHIVE, NATIVE_ACCESS, CLASS_LIST, DRAFT, SOURCE);

  private final Path entry;
  private final Path jar = Path.of(System.getProperty("java.class.path"));
  private final boolean restricted = Runtime.version().feature() >= FIRST_JAVA_TO_RESTRICT;

  private ClassArchive(Path entry) {
    this.entry = entry;
  }

  /** The maker. Its arguments are the entry and the JVM's launcher. */
  public static void main(String[] args) throws IOException, InterruptedException {
    new ClassArchive(Path.of(args[0])).renew(Path.of(args[1]), true);
  }

  /** Starts a maker if the launcher found no archive, or this JVM could not use what it found. */
  static void renewIfStale() throws InterruptedException {
    String entry = System.getProperty(PROPERTY + "entry");
    String java = System.getProperty(PROPERTY + JAVA);
    boolean serves =
        Boolean.getBoolean(PROPERTY + "given")
            && System.getProperty("java.vm.info", "").contains("sharing");
    if (entry != null && java != null && !serves) {
      try {
        ClassArchive archive = new ClassArchive(Path.of(entry));
        Path launcher = Path.of(java).toAbsolutePath();
        if (!archive.renew(launcher, false)) {
          archive.startMaker(launcher);
        }
      } catch (IOException | RuntimeException | OutOfMemoryError noCache) {
        // The job has succeeded, and the next merely starts no faster.
      }
    }
  }

  /** Clears a stale entry, and fills it. Returns false if that is left for a maker. */
  private boolean renew(Path launcher, boolean isMaker) throws IOException, InterruptedException {
    Path cache = entry.resolve("..").normalize();
    if (Files.exists(cache.resolve("..").normalize())) {
      requireOthersCannotReplaceEntries(cache.resolve("..").normalize());
    }
    makePrivate(cache);
    makePrivate(entry);
    try (FileChannel maker = FileChannel.open(entry.resolve(MAKER), CREATE, WRITE)) {
      if (maker.tryLock() == null) {
        return true;
      }
      FileTime jarTime = Files.getLastModifiedTime(jar);
      FileTime javaTime = Files.getLastModifiedTime(launcher);
      // A job that began before the archive was made must not make it again.
      if (!Boolean.getBoolean(PROPERTY + "given") && has(JAR, jarTime) && has(JAVA, javaTime)) {
        return true;
      }
      empty(entry);
      Files.createSymbolicLink(entry.resolve(SOURCE), jar);
      if (!isMaker && hasMemoryToSpare()) {
        return false;
      }
      // Only a verdict is recorded. After a signal, the next job tries again.
      if (!isMaker || !INTERRUPTED.contains(make())) {
        stamp(JAR, jarTime);
        stamp(JAVA, javaTime);
      }
    }
    prune(cache);
    return true;
  }

  /** A job that starts meanwhile must not see it with another time. */
  private void stamp(String name, FileTime time) throws IOException {
    Path draft = Files.setLastModifiedTime(Files.createFile(entry.resolve(DRAFT)), time);
    Files.move(draft, entry.resolve(name));
  }

  /** It gets no stream, descriptor or directory of the job's, and is not this process's child. */
  private void startMaker(Path launcher) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("/bin/sh", "-c", "\"$@\" &", "sh"));
    command.addAll(jvm(ClassArchive.class.getName(), entry.toString(), launcher.toString()));
    execute(command);
  }

  /** Returns the exit code of the last step that was taken. */
  private int make() throws IOException, InterruptedException {
    Path list = entry.resolve(CLASS_LIST);
    Path draft = entry.resolve(DRAFT);
    String archive = "-XX:SharedArchiveFile=" + draft;
    try {
      int code = rehearse(list);
      code = code != 0 ? code : java("-Xshare:dump", "-XX:SharedClassListFile=" + list, archive);
      code = code != 0 ? code : java("-Xshare:on", archive, "--dry-run", Main.class.getName());
      if (code == 0) {
        // The JVM does not check an archive, and half of one would crash it.
        try (FileChannel written = FileChannel.open(draft, READ)) {
          written.force(true);
        }
        if (restricted) {
          Files.createFile(entry.resolve(NATIVE_ACCESS));
        }
        Files.move(draft, entry.resolve(ARCHIVE));
      }
      return code;
    } finally {
      Files.deleteIfExists(list);
      Files.deleteIfExists(draft);
    }
  }

  private int rehearse(Path list) throws IOException, InterruptedException {
    // A home may well be on a file system that cannot carry a lock.
    Path memory = Path.of("/dev/shm");
    Path lock = Files.createTempFile(Files.isWritable(memory) ? memory : entry, "shmlock-", "");
    lock.toFile().deleteOnExit(); // A service's end sends TERM to what it leaves behind.
    try {
      String[] job = {"run", lock.toString(), "-w", "1s", "/bin/sh", "-c", ":"};
      List<String> arguments =
          new ArrayList<>(List.of("-XX:DumpLoadedClassList=" + list, Main.class.getName()));
      arguments.addAll(List.of(job));
      return java(arguments.toArray(String[]::new));
    } finally {
      Files.deleteIfExists(lock);
    }
  }

  private int java(String... arguments) throws IOException, InterruptedException {
    return execute(jvm(arguments));
  }

  /** A JVM with those of the launcher's flags that an archive depends on. */
  private List<String> jvm(String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(System.getProperty("java.home") + "/bin/java");
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-XX:+UseG1GC"));
    command.addAll(List.of("-Xmx64m", "-XX:ErrorFile=/dev/null", "-cp", jar.toString()));
    if (restricted) {
      command.add("--enable-native-access=ALL-UNNAMED");
    }
    for (String name : System.getProperties().stringPropertyNames()) {
      if (name.startsWith("jna.") || name.equals("java.io.tmpdir")) {
        command.add("-D" + name + "=" + System.getProperty(name));
      }
    }
    command.addAll(List.of(arguments));
    return command;
  }

  private static int execute(List<String> command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command)
            .directory(new File("/"))
            .redirectInput(new File("/dev/null"))
            .redirectOutput(Redirect.DISCARD)
            .redirectErrorStream(true)
            .start();
    if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
      process.destroyForcibly().waitFor();
      return ExitCode.NO;
    }
    return process.exitValue();
  }

  /** In a small container a second JVM could get this one killed, and its job taken for failed. */
  private static boolean hasMemoryToSpare() {
    return ModuleLayer.boot().findModule("jdk.management").isEmpty()
        || ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize()
            >= MEMORY_BYTES;
  }

  private boolean has(String stamp, FileTime time) throws IOException {
    Path file = entry.resolve(stamp);
    return Files.exists(file) && Files.getLastModifiedTime(file).equals(time);
  }

  /** An archive is code, so nobody else may have a hand in its directories. */
  private static void makePrivate(Path directory) throws IOException {
    Files.createDirectories(
        directory,
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    Object owner = Files.getAttribute(directory, "unix:uid", NOFOLLOW_LINKS);
    if (!owner.equals(Files.getAttribute(Path.of("/proc/self"), "unix:uid"))) {
      throw new IOException(directory + " is another user's");
    }
    requireOthersCannotReplaceEntries(directory);
  }

  private static void requireOthersCannotReplaceEntries(Path directory) throws IOException {
    int mode = (Integer) Files.getAttribute(directory, "unix:mode");
    if ((mode & OTHERS_MAY_WRITE) != 0 && (mode & STICKY) == 0) {
      throw new IOException(directory + " can be written by others");
    }
  }

  /** Removes the entries whose jar is gone. */
  private static void prune(Path cache) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(cache, "*shmlock-cli.jar")) {
      for (Path other : entries) {
        Path source = other.resolve(SOURCE);
        if (Files.isSymbolicLink(source) && Files.notExists(source)) {
          empty(other);
          Files.deleteIfExists(other.resolve(MAKER));
          Files.delete(other);
        }
      }
    }
  }

  private static void empty(Path entry) throws IOException {
    for (String name : PRODUCTS) {
      Files.deleteIfExists(entry.resolve(name));
    }
  }
}

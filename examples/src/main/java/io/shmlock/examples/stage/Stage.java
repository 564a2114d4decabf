package io.shmlock.examples.stage;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A temporary directory and the JVMs that work in it. Closing it, or Ctrl-C, removes both. */
public final class Stage implements AutoCloseable {
  private static final Path SHARED_MEMORY = Path.of("/dev/shm");
  private static final String PREFIX = "shmlock-example-";

  private final Path directory;
  private final List<String> flags;
  private final List<Actor> actors = new ArrayList<>();
  private boolean closed;

  private Stage(Path directory, List<String> flags) {
    this.directory = directory;
    this.flags = List.copyOf(flags);
  }

  /** Opens a stage whose JVMs get these flags. */
  public static Stage open(List<String> flags) throws IOException {
    Path directory =
        Files.isWritable(SHARED_MEMORY)
            ? Files.createTempDirectory(SHARED_MEMORY, PREFIX)
            : Files.createTempDirectory(PREFIX);
    Stage stage = new Stage(directory, flags);
    Runtime.getRuntime().addShutdownHook(new Thread(stage::abandon));
    return stage;
  }

  /** Where the JVMs keep their files. */
  public Path directory() {
    return directory;
  }

  /** Starts a JVM with this one's class path. Its output is shown after its name. */
  public synchronized Actor start(String name, Class<?> main, Object... arguments)
      throws IOException {
    if (closed) {
      throw new IOException("cannot start " + name + ": the stage is closed");
    }
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("--enable-native-access=ALL-UNNAMED"); // Or JDK 24 and later warn of JNA.
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Stream.of(arguments).map(String::valueOf).forEach(command::add);
    Actor actor = Actor.start(name, command);
    actors.add(actor);
    return actor;
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    actors.forEach(Actor::kill);
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void abandon() {
    // After Ctrl-C it is no news that the JVMs have ended early.
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {});
    close();
  }
}

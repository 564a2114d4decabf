package io.shmlock.bench.run;

import com.sun.jna.Native;
import io.shmlock.SharedLock;
import io.shmlock.bench.locks.Contestant;
import io.shmlock.layout.Layout;
import java.io.File;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;

/** The class paths of the measured JVMs, with this library or with an earlier build of it. */
final class ClassPaths {
  static final String PROPERTY = "java.class.path";

  private final String own = System.getProperty(PROPERTY);
  private final Map<Contestant, EarlierBuild> earlier = new EnumMap<>(Contestant.class);

  ClassPaths(Path releaseScript, String revision) {
    EarlierBuild release = new EarlierBuild(releaseScript);
    earlier.put(Contestant.RELEASE, release);
    earlier.put(Contestant.RELEASE_PLAIN, release);
    EarlierBuild chosen = new EarlierBuild(releaseScript, "--revision", revision);
    earlier.put(Contestant.REVISION, chosen);
    earlier.put(Contestant.REVISION_PLAIN, chosen);
    earlier.put(Contestant.REVISION_MIXED, chosen);
  }

  /** Why the lock's library cannot be had, if it cannot. */
  Optional<String> obstacleTo(Contestant lock) {
    return Optional.ofNullable(earlier.get(lock)).flatMap(EarlierBuild::obstacle);
  }

  /** All that the benchmarks use. Earlier jars come first, and so hide this library's. */
  String whole(Contestant lock) {
    return earlier.containsKey(lock) ? join(libraryOf(lock)) + File.pathSeparator + own : own;
  }

  /** Only what a user's program has, since every further jar slows the start of a JVM. */
  String least(Contestant lock, Class<?> main) {
    return join(Stream.concat(libraryOf(lock), Stream.of(homeOf(main))));
  }

  private Stream<Path> libraryOf(Contestant lock) {
    EarlierBuild build = earlier.get(lock);
    return build != null
        ? build.jars().stream()
        : Stream.of(SharedLock.class, Layout.class, Native.class, DirectBuffer.class)
            .map(ClassPaths::homeOf);
  }

  private static Path homeOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new BenchFailure("cannot tell where " + type.getName() + " was loaded from", e);
    }
  }

  private static String join(Stream<Path> entries) {
    return entries.map(Path::toString).collect(Collectors.joining(File.pathSeparator));
  }
}

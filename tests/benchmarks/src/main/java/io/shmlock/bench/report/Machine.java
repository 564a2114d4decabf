package io.shmlock.bench.report;

import io.shmlock.harness.Jdk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a result was measured on. */
public record Machine(int feature, String java, String hardware, String kernel) {
  private static final Path CPUS = Path.of("/proc/cpuinfo");
  private static final Path CLOCK =
      Path.of("/sys/devices/system/clocksource/clocksource0/current_clocksource");

  public static Machine with(Jdk jdk) throws IOException {
    Path release = jdk.home().resolve("release");
    String java =
        find(release, "^IMPLEMENTOR=\"(.*)\"", "Java")
            + " "
            + find(release, "^JAVA_VERSION=\"(.*)\"", "");
    String hardware =
        Runtime.getRuntime().availableProcessors()
            + (find(CPUS, "\\b(hypervisor)\\b", "").isEmpty() ? " CPUs, " : " virtual CPUs, ")
            + find(CPUS, "^model name\\s*: (.*)", System.getProperty("os.arch"))
            + generation();
    String kernel =
        "Linux "
            + System.getProperty("os.version").replaceFirst("-.*", "")
            + ", clock source "
            + find(CLOCK, "(\\S+)", "unknown");
    return new Machine(jdk.feature(), java, hardware, kernel);
  }

  /** A hypervisor may give one name to processors whose atomic instructions differ much in cost. */
  private static String generation() throws IOException {
    String family = find(CPUS, "^cpu family\\s*: (.*)", "");
    return family.isEmpty() ? "" : " of family " + family;
  }

  private static String find(Path file, String pattern, String otherwise) throws IOException {
    if (!Files.isReadable(file)) {
      return otherwise;
    }
    Matcher match = Pattern.compile(pattern, Pattern.MULTILINE).matcher(Files.readString(file));
    return match.find() ? match.group(1) : otherwise;
  }
}

package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.shmlock.harness.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PinnedThreadTest extends HostFixture {
  private static final String CPUS = "Cpus_allowed_list";

  @Test
  void theLibrarysThreadsLeaveTheCpuOfAPinnedThreadThatStartsThem() {
    assumeThisWorks("taskset", "taskset", "--version");
    String all = field(Path.of("/proc/self"), CPUS);
    String one = all.replaceFirst("[-,].*", "");
    assumeTrue(!one.equals(all), "needs two CPUs");
    holder();
    Remote waiter = start(puppet().prefix("taskset", "-c", one)).does("time");
    // Without -a, this widens only the first thread, which runs no Java code.
    String pid = Long.toString(waiter.child().pid());
    assertThat(succeeds("taskset", "-p", "-c", all, pid)).isTrue();

    waiter.does("open", file).begin("lock");

    for (String name : List.of("shmlock-janitor", "shmlock-futex-r")) {
      Eventually.until(name + " may use " + all, () -> cpusOf(pid, name).equals(List.of(all)));
    }
    assertThat(cpusOf(pid, "java")).containsExactlyInAnyOrder(all, one);
  }

  private static List<String> cpusOf(String pid, String name) {
    try (Stream<Path> threads = Files.list(Path.of("/proc", pid, "task"))) {
      return threads
          .filter(thread -> field(thread, "Name").equals(name))
          .map(thread -> field(thread, CPUS))
          .distinct()
          .toList();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private static String field(Path thread, String name) {
    try {
      return Files.readAllLines(thread.resolve("status")).stream()
          .filter(line -> line.startsWith(name + ":"))
          .map(line -> line.substring(name.length() + 1).strip())
          .findAny()
          .orElse("");
    } catch (IOException ended) {
      return "";
    }
  }
}

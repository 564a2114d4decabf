package io.shmlock.cli;

import static io.shmlock.cli.Outcome.shmlock;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code inspect} says across the walls of containers is right, or is marked unknown. */
@Tag("slow")
class NamespacesIT extends InstalledTest {
  private static final String HOLD = "shmlock run test.lock -c '" + STAY + "'";

  @ParameterizedTest
  @CsvSource({
    "-t cgroup2, cgroup.freeze, 1, 0",
    "-t cgroup -O freezer, freezer.state, FROZEN, THAWED"
  })
  void aFrozenHolderIsStopped(String mount, String control, String on, String off) {
    String group = "group=$(findmnt -nfo TARGET " + mount + ")/" + directory.getFileName() + "; ";
    assumeThat("a writable cgroup", "findmnt " + mount + " || exit; " + group + "mkdir $group");
    Child holder = script(group + "echo $$ >$group/cgroup.procs && exec " + HOLD);
    try {
      holder.await("in");
      assertThat(activity(holder())).isEqualTo("running");

      script(group + "echo " + on + " >$group/" + control).awaitSuccess();
      Eventually.until("it is frozen", () -> activity(holder()).equals("frozen"));
      assertThat(shmlock("inspect", file).success())
          .contains("stopped (frozen)", "Unpause")
          .doesNotContain("-CONT");
      assertThat(shmlock("metrics", file).success()).containsPattern("holder_stopped.*} 1");
      assertThat(activity(holderAfter("unshare -m", "umount -l /sys;"))).isEqualTo("unknown");
    } finally {
      script(group + "echo " + off + " >$group/" + control).awaitSuccess();
      holder.kill();
      Eventually.until("the cgroup is gone", () -> script(group + "rmdir $group").awaitExit() == 0);
    }
  }

  @Test
  void theHostFindsAHolderInAContainer() {
    assumeThat("a PID namespace", "unshare -pf --mount-proc true");
    Child container = script("exec unshare -pf --mount-proc " + HOLD);
    container.await("in");
    ProcessHandle unshare = ProcessHandle.of(container.pid()).orElseThrow();
    long pid = unshare.children().findAny().orElseThrow().pid();
    container.stop();

    assertThat(holder().get("pid").getAsLong()).isOne();
    assertThat(holder().get("localPid").getAsLong()).isEqualTo(pid);
    assertThat(shmlock("inspect", file).success())
        .containsPattern("`kill -CONT " + pid + "( \\d+)+`");
  }

  @ParameterizedTest
  @CsvSource({"unshare -pf --mount-proc, unknown", "unshare -pf, stopped"})
  void aContainerOffersNoPidOfTheHosts(String container, String activity) {
    assumeThat("a PID namespace", container + " true");
    Child holder = script("exec " + HOLD);
    holder.await("in");
    holder.stop();

    JsonObject seen = holderAfter(container, "");
    assertThat(activity(seen)).isEqualTo(activity);
    assertThat(seen.get("localPid").isJsonNull()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anotherClockLeavesTheProcessFoundAndItsTimesUnknown(boolean holderIsInside) {
    String container = "unshare -Tf --monotonic 9000 --boottime 7000";
    assumeThat("a time namespace", container + " true");
    script((holderIsInside ? container : "") + " " + HOLD).await("in");

    JsonObject seen = holderAfter(holderIsInside ? "" : container, "");
    assertThat(activity(seen)).isEqualTo("running");
    assertThat(seen.get("timeKnown").getAsBoolean()).isFalse();
    assertThat(seen.get("heldAtLeastMillis").getAsLong()).isZero();
  }

  private JsonObject holder() {
    return shmlock("inspect", "--json", file).json().getAsJsonObject("holder");
  }

  private JsonObject holderAfter(String container, String setUp) {
    Child inspect = script(container + " sh -c '" + setUp + " shmlock inspect --json test.lock'");
    inspect.awaitSuccess();
    return JsonParser.parseString(inspect.output()).getAsJsonObject().getAsJsonObject("holder");
  }

  private static String activity(JsonObject process) {
    return process.get("activity").getAsString();
  }
}

package io.shmlock.cli;

import static io.shmlock.cli.Outcome.shmlock;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.shmlock.LockSnapshot.State;
import io.shmlock.SharedLock;
import io.shmlock.cli.console.ExitCode;
import io.shmlock.harness.Child;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.MemberRecord;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReadersTest extends LockFileTest {
  @Tag("slow")
  @Test
  void everyReportNamesTheReaderThatKeepsAWriterWaiting() throws IOException {
    Child reader = Actor.order(Actor.reading(children, file, "report"), "read");
    Child writer = waitingWriter();
    String name = "pid " + reader.pid() + " \"report\"";

    Eventually.until(
        "the wait is long", () -> each(inspect(), "warnings", "code").contains("long_read"));
    assertThat(shmlock("inspect", file).success())
        .startsWith(file + ": held by readers\nWriter: pid " + writer.pid())
        .contains("A reader, " + name + ", has kept a writer waiting", "jstack " + reader.pid());
    JsonObject json = inspect();
    assertThat(each(json, "readers", "holds")).containsExactly("2");
    assertThat(json.getAsJsonObject("drainingWriter").get("pid").getAsLong())
        .isEqualTo(writer.pid());
    assertDocumented(json);
    assertThat(shmlock("watch", file, "-i", "10ms", "--count", 1).success())
        .contains(" readers=" + reader.pid() + " writer=" + writer.pid());
    assertThat(shmlock("dump", file).success())
        .contains("member 0 readers: 2 holds", "shared mode")
        .doesNotContain("reserved, but");

    reader.stop();
    assertThat(each(inspect(), "warnings", "code")).containsExactly("stopped_reader");
    assertThat(shmlock("list", directory).success()).contains("reader stopped", "\"report\"");
    String path = "{path=\"" + file + "\"";
    assertThat(shmlock("metrics", file).success().lines())
        .contains(
            "shmlock_read_holds" + path + "} 2",
            "shmlock_readers_stopped" + path + "} 1",
            "shmlock_reader_info" + path + ",pid=\"" + reader.pid() + "\",label=\"report\"} 1")
        .doesNotContain("shmlock_drain_seconds" + path + "} 0.000");

    assertThat(faults()).isEmpty();
    assertThat(shmlock("repair", file).failure(ExitCode.IN_USE))
        .contains("is read by " + name, "kill -CONT " + reader.pid());
    assertThat(snapshot().readHolds()).isEqualTo(2);

    writer.stop();
    assertThat(each(inspect(), "warnings", "code"))
        .containsExactly("stopped_reader", "stopped_writer");

    reader.kill();
    assertThat(shmlock("list", directory).success())
        .containsPattern("writer stopped .* " + writer.pid() + " .*\"writer\"");
    assertThat(shmlock("metrics", file).success()).contains("holder_stopped" + path + "} 1\n");
  }

  @Tag("slow")
  @Test
  void repairMindsARunningReaderOnlyOnceItKeepsAWriterWaiting() {
    Child reader = Actor.reading(children, file, "reader");
    assertThat(shmlock("repair", file).success()).contains("nothing to repair");

    waitingWriter();
    assertThat(shmlock("repair", file).failure(ExitCode.IN_USE))
        .contains("is read by pid " + reader.pid());
  }

  @Test
  void aDeadReaderIsHealthyAndAWriterThatDiedWaitingForItLeavesNoMark() {
    Child reader = Actor.reading(children, file, "reader");
    Child writer = waitingWriter();
    reader.stop(); // Or its janitor might evict the writer.
    writer.kill();
    assertThat(shmlock("list", directory).success())
        .containsPattern("holder dead .* " + writer.pid() + " .*\"writer\"");
    reader.kill();

    assertThat(faults()).containsExactly("dead_holder");
    assertThat(shmlock("inspect", file).success()).contains("1 dead who block nobody");
    assertThat(shmlock("repair", file, "-n", "--mark-consistent").success())
        .doesNotContain("Would mark");
    assertThat(shmlock("repair", file).success()).contains("leave no mark", "drop its read holds");
    assertThat(snapshot().state()).isEqualTo(State.FREE);
    assertThat(snapshot().hasSharedMode()).isTrue();
    assertThat(shmlock("repair", file).success()).contains("nothing to repair");
  }

  @Test
  void aLiveReadersOverwrittenCountIsFoundAndNotGuessedAt() throws IOException {
    try (SharedLock lock = SharedLock.open(file)) {
      assertThat(lock.readLock().tryLock()).isTrue();
      long count = peek(MemberRecord.readers(0));
      poke(MemberRecord.readers(0), 0);

      assertThat(faults()).containsExactly("damaged_record");
      assertThat(shmlock("repair", file).failure(ExitCode.IN_USE)).contains("must be rebuilt");
      poke(MemberRecord.readers(0), count);
      lock.readLock().unlock();
    }
  }

  @ParameterizedTest
  @CsvSource({"0,5", "8,0", "8,1", "32,-1", "64,0", "128,0", "128,-1"})
  void theSharedModeOutlastsARepairAndTheClearingOfTheMark(int offset, long value)
      throws IOException {
    try (SharedLock lock = SharedLock.open(file)) {
      assertThat(lock.readLock().tryLock()).isTrue();
      lock.readLock().unlock();
    }
    poke(offset, value);

    assertThat(faults()).hasSize(1);
    shmlock("repair", file, "--mark-consistent").success();
    assertThat(peek(Header.VERSION)).isEqualTo(Header.CURRENT_VERSION);
    assertThat(peek(Header.GATE)).isEqualTo(GateWord.free(peek(Header.FILE_ID)) | GateWord.SHARED);
  }

  @Test
  void garbageInAPlainLocksGateDoesNotShutEarlierReleasesOut() throws IOException {
    shmlock("create", file).success();
    poke(Header.GATE, -1);

    shmlock("repair", file).success();
    assertThat(peek(Header.VERSION)).isEqualTo(Header.PLAIN_VERSION);
    assertThat(snapshot().hasSharedMode()).isFalse();
  }

  private Child waitingWriter() {
    Child writer = Actor.asking(children, file, "writer");
    Eventually.until(
        "the writer waits for the reader",
        () -> snapshot().drainingWriter().isPresent() && snapshot().queueLength() == 1);
    return writer;
  }
}

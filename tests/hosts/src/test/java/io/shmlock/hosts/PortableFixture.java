package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Eventually;
import io.shmlock.harness.Jvm;
import io.shmlock.layout.file.LockFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** A rival in slot 0, who must therefore prove a death to get in, and a holder in slot 1. */
abstract class PortableFixture extends HostFixture {
  /** The bytes of the side file that slot 1 locks, as the file format has them. */
  private static final long SLOT_LENGTH = 1L << 40;

  private static final long SLOT_ONE = (1L << 62) + SLOT_LENGTH;

  /** Long enough for several looks for the dead. */
  private static final int PATROLS_MILLIS = 120;

  @TempDir Path backup;
  Remote rival;
  Remote holder;
  private Hold hold;

  static Jvm portable() {
    return puppet().portable();
  }

  void meet(Hold kind, Jvm rivals, Jvm holders) {
    hold = kind;
    rival = start(rivals);
    holder = start(holders);
    hold.open(rival, file);
    hold.take(hold.open(holder, file));
  }

  Path sideFile() {
    return Path.of(file + LockFile.SIDE_FILE_SUFFIX);
  }

  /** Its janitor takes the FileLock back, so the stop has to come before that. */
  void stopHolderWithoutItsFileLock() {
    Eventually.until(
        "the holder has stopped without its FileLock",
        () -> {
          holder.child().resume();
          holder.does("copy all", directory, backup).child().stop();
          return !holderHasFileLock();
        });
  }

  boolean holderHasFileLock() {
    return isSideFileLocked(SLOT_ONE, SLOT_LENGTH);
  }

  boolean isSideFileLocked(long start, long length) {
    try (FileChannel side = FileChannel.open(sideFile())) {
      return side.tryLock(start, length, true) == null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void assertKeptOut(Remote writer) {
    assertThat(writer.says(hold.attempt(), PATROLS_MILLIS)).as("got in").isFalse();
  }

  /** Has the rival wait while something is done to the holder. */
  void assertRivalGetsInAfter(Runnable end) {
    rival.begin(hold.attempt(), Eventually.DEADLINE.toMillis());
    end.run();
    assertThat(rival.answer()).as("got in").isEqualTo("true");
  }
}

package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.harness.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Who keeps a portable lock and who loses it, on any system. */
class PortableHoldersTest extends PortableFixture {
  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void aHolderThatCopiesItsDirectoryKeepsItsHoldUntilItIsKilled(Hold hold) {
    meet(hold, portable(), portable());
    holder.does("copy all", directory, backup);
    assertKeptOut(rival);

    assertRivalGetsInAfter(holder.child()::kill);

    if (hold == Hold.TRANSACTION) {
      assertThat(rival.ask("get")).isEqualTo("0");
    } else {
      assertThat(rival.says("died")).isEqualTo(hold == Hold.WRITE || hold == Hold.KEY);
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "closing a file drops no lock there")
  void aHolderThatStopsHavingLostItsFileLockIsNotRobbedAndTakesThatBack(Hold hold) {
    meet(hold, portable(), portable());
    stopHolderWithoutItsFileLock();
    assertKeptOut(rival);

    holder.child().resume();
    Eventually.until("the holder has its FileLock again", this::holderHasFileLock);
    assertRivalGetsInAfter(() -> hold.release(holder));

    assertThat(rival.ask(hold == Hold.TRANSACTION ? "get" : "died"))
        .isEqualTo(hold == Hold.TRANSACTION ? "7" : "false");
  }

  @Tag("slow")
  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Windows moves no open file")
  void aMovedFileThatIsOpenedAgainTakesBackTheGuardOfItsNewName() throws IOException {
    holder = start(portable()).does("open", file);
    file = Files.move(file, directory.resolve("moved.lock"));
    holder.does("open", file).does("check").does("copy all", directory, backup);

    Eventually.until("the side file is locked again", () -> isSideFileLocked(0, Long.MAX_VALUE));
    Files.delete(file);

    assertThat(start(portable()).failsTo("open", file)).contains("while in use");
  }

  @Test
  void aWaiterOnAConditionWakesWhenItsSignallerIsKilledInsideTheLock() {
    Remote waiter = start(portable());
    Remote signaller = start(portable());
    waiter.does("open", file).does("lock").begin("await", "ready");
    signaller.does("open", file).does("lock").does("signal", "ready");

    signaller.child().kill();

    waiter.answer();
    assertThat(waiter.says("died")).isTrue();
  }

  @Tag("slow")
  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Windows deletes no open file")
  void membersOfADeletedSideFileAndOfItsSuccessorExcludeEachOtherAndSeeADeath() throws IOException {
    meet(Hold.WRITE, portable(), portable());
    Files.delete(sideFile());
    Remote newcomer = start(portable()).does("open", file);
    assertKeptOut(newcomer);

    holder.does("unlock");
    newcomer.does("lock");
    assertKeptOut(rival);

    assertRivalGetsInAfter(newcomer.child()::kill);
    assertThat(rival.says("died")).isTrue();
  }
}

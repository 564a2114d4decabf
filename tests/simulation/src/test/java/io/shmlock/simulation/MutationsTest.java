package io.shmlock.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.shmlock.simulation.Report.Failure;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MutationsTest {
  @Test
  void aDeathThatLeavesNoMarkIsCaught() {
    aKnownBugIsCaughtByACaseThatReplays(Mutation.NO_MARK_OF_DEATH);
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void aKnownBugIsCaughtByACaseThatReplays(Mutation mutation) {
    Simulator simulator = Simulator.start(mutation);

    Report report = simulator.run(mutation.check(), Effort.QUICK);

    assertThat(report.failure()).as("%s found by %s", mutation, mutation.check()).isPresent();
    Failure failure = report.failure().orElseThrow();
    assertThat(failure.message()).matches("(" + propertiesBrokenBy(mutation) + "): .*");
    assertThat(report.trace()).anyMatch(line -> line.endsWith("FAILS HERE"));
    assertThat(simulator.replay(mutation.check(), failure.caseName(), 1).failure())
        .contains(failure);
  }

  @Test
  void aPatchThatNoLongerAppliesIsAnError() {
    Patch stale = Patch.inLock("gate/Gate", "code that is gone", "");

    assertThatIllegalStateException()
        .isThrownBy(stale::compile)
        .withMessageContainingAll("Gate.java", "0 times");
  }

  private static String propertiesBrokenBy(Mutation mutation) {
    return switch (mutation) {
      case TRUSTED_PROMOTE_RESULT, NO_SEQUENCE_CHECK, NO_REMOVAL_OF_KING_OR_QUEEN, NO_EPOCH_CHECK ->
          "exclusion|damage|deadlock|rest";
      case NO_WAKE_UP_OF_PAWN,
          NO_WAKE_UP_OF_HEAD,
          NO_CHANGE_OF_TOKEN_BEFORE_WAKE_UP,
          NO_SECOND_LOOK,
          NO_WAKE_UP_OF_WRITER,
          NO_LOOK_AT_TOKEN_AFTER_STORE ->
          "deadlock";
      case SIGNAL_KEPT_BY_QUITTER -> "condition|deadlock";
      case NO_RECOVERY_OF_DATA,
          WRITE_BEFORE_LOG,
          LOG_EMPTIED_BEFORE_MENDING,
          FULL_LOG_DROPS_RANGES,
          NO_SECOND_LOOK_AT_VERSION,
          ERROR_AFTER_COMMIT_PASSED_ON ->
          "data";
      case HOLDS_OF_SUCCESSOR_CLEARED -> "exclusion|exception";
      case OTHERS_COMMITS_OVERLOOKED -> "exception";
      case READ_NEVER_LOCKS -> "starvation";
      case READ_WAITS_FOR_STOPPED_WRITER -> "stall";
      case NO_STEPPING_ASIDE -> "turns";
      case NO_RELEASE_AFTER_ERROR, NO_HAND_OVER_TO_JANITOR -> "error";
      case NO_SECOND_LOOK_OF_READER,
          NO_SECOND_LOOK_AT_SPONSOR,
          NO_DRAIN_AFTER_WAIT,
          NO_SECOND_LOOK_OF_WRITER,
          NO_INCARNATION_CHECK,
          LIVE_THREAD_TAKEN_FOR_ENDED ->
          "exclusion";
      case NO_MARK_OF_DEATH, MARK_OF_A_WRITER_THAT_WAITED, NO_ADMISSION -> "report";
      case NO_RESERVATION -> "starvation";
      case RIVAL_MAKER_NOT_CANCELLED, FRONT_READ_AFTER_SEARCH, STAMP_USED_TWICE -> "exclusion";
      case ENTRY_STAYS_IN_OLD_BUCKET -> "exception|damage";
      case MARKED_ENTRY_RECLAIMED -> "report";
      case READ_ENTRY_RECLAIMED -> "exclusion|result|exception";
      case READERS_BITS_INHERITED -> "hang|stall";
      case NO_SECOND_LOOK_AT_KEY -> "deadlock";
      case NO_RESERVATION_OF_KEY -> "stall|starvation";
      case KEY_KEPT_AFTER_ERROR -> "error";
      case BATCH_KEEPS_KEYS, HELD_KEY_IN_DOUBT, RESERVATION_INHERITED, REFUSED_FOR_ANOTHER_KEY ->
          "result";
      case NO_PULSE -> "epoch";
      case NO_STALL_RECOVERY -> "stall";
      case NO_ALARM -> "hang";
      case ENDED_READER_STAYS, READ_HOLD_KEPT_AFTER_ERROR -> "hang|rest";
    };
  }
}

package io.shmlock.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockSnapshot;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.GateWord;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A JVM of the first release and one of today share a lock. */
@Tag("slow")
class TwoJvmsTest extends SharingContract {
  /** Long enough for several of a waiter's looks at its holder, and rounds of each janitor. */
  private static final Duration SCRUTINY = Duration.ofMillis(300);

  @Override
  Pair open(Release first, boolean tokens, Duration patience) {
    Actor one = start(first, tokens);
    Actor other = start(first.other(), tokens);
    return new Pair(one.open(patience), other.open(patience));
  }

  @ParameterizedTest(name = "{0} holds with token={1}, the waiter has token={2}")
  @CsvSource({
    "FIRST, true, true",
    "FIRST, true, false",
    "FIRST, false, true",
    "FIRST, false, false",
    "TODAY, true, true",
    "TODAY, true, false",
    "TODAY, false, true",
    "TODAY, false, false"
  })
  void aHolderKeepsTheLockUntilItIsKilledAndThenTheWaiterIsTold(
      Release holding, boolean holderToken, boolean waiterToken) {
    Actor holder = join(holding, holderToken);
    Actor waiter = join(holding.other(), waiterToken);
    assertThat(holder.inThread("earlier").findsItFree()).isTrue();
    holder.run("lock");
    assertThat(GateWord.token(gate()) != GateWord.NO_TOKEN).isEqualTo(holderToken);
    assertThat(waiter.ask("tryLockFor", SCRUTINY)).isFalse();
    waiter.begin("lock");
    awaitQueued(1);

    holder.process().kill();

    waiter.finish();
    assertThat(waiter.ask("previousOwnerDied")).isTrue();
    waiter.run("markConsistent");
    waiter.run("unlock");
    assertThat(snapshot().state()).isEqualTo(LockSnapshot.State.FREE);
    // The janitor may have freed the gate, and counts the death after that.
    Eventually.until("it is counted", () -> snapshot().counters().ownerDeaths() == 1);
  }

  @ParameterizedTest(name = "{0} dies, tokens={1}")
  @CsvSource({"FIRST, true", "TODAY, true", "FIRST, false", "TODAY, false"})
  void theOtherReleaseTakesADeadHoldersSlotIsToldAndIsNotTakenForDeadItself(
      Release dying, boolean tokens) {
    Actor holder = join(dying, tokens);
    assertThat(holder.inThread("earlier").findsItFree()).isTrue();
    holder.run("lock");
    holder.process().kill();

    Actor heir = join(dying.other(), tokens);

    assertThat(heir.ask("tryLock")).isTrue();
    assertThat(heir.ask("previousOwnerDied")).isTrue();
    assertThat(GateWord.member(gate())).isZero();
    Actor third = join(dying, tokens);
    assertThat(third.ask("tryLockFor", SCRUTINY)).isFalse();
    heir.run("unlock");
    third.run("lock");
    assertThat(third.ask("previousOwnerDied")).as("nobody has cleared the mark").isTrue();
  }

  @ParameterizedTest(name = "{0} dies")
  @EnumSource
  void aWaiterGetsPastAKilledWaiterOfTheOtherRelease(Release dying) {
    Pair pair = open(dying, true, Duration.ZERO);
    Actor holder = pair.other().inThread("holder");
    holder.run("lock");
    pair.one().begin("lock");
    awaitQueued(1);
    pair.other().begin("lock");
    awaitQueued(2);

    pair.one().process().kill();
    holder.run("unlock");

    pair.other().finish();
    assertThat(pair.other().ask("previousOwnerDied")).isFalse();
  }
}

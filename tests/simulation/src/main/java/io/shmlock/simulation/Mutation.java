package io.shmlock.simulation;

import java.util.Locale;
import java.util.Map;

/** A bug that the checks must find. It is patched into a copy of one source file, in memory. */
public enum Mutation {
  /** The paper's race: a promoter trusts a result that the promoted pawn has overwritten. */
  TRUSTED_PROMOTE_RESULT(
      "tree-search-3",
      Patch.inLock(
          "tree/UniversalConstruction",
          "isOwn(after) ? PawnSetWord.result(after) : OVERTAKEN",
          "PawnSetWord.result(after)")),
  NO_SEQUENCE_CHECK(
      "tree-delay",
      Patch.inLock(
          "tree/ArrayLock",
          "acknowledge(promoted, pawnSet.promotedSequence());",
          "acknowledge(promoted, ApplyWord.sequence(words.get(node.apply(promoted))));")),
  NO_REMOVAL_OF_KING_OR_QUEEN(
      "tree-search-3", Patch.inLock("tree/ArrayLock", "pawnSet.remove((int) first);", "")),
  NO_WAKE_UP_OF_PAWN(
      "tree-search-3", Patch.inLock("tree/ArrayLock", "waiter.wake(BellWord.pawn(promoted));", "")),
  NO_WAKE_UP_OF_HEAD(
      "lock-search-2", Patch.inLock("gate/Gate", "file.host().wake(futex, Host.EVERYONE);", "")),
  NO_EPOCH_CHECK(
      "tree-renewals",
      Patch.inLock(
          "tree/EpochWords", "if (!TreeWord.belongsTo(word, epoch)) { requireCurrent(); }", "")),
  NO_INCARNATION_CHECK(
      "freeze-evictor",
      Patch.inLock(
          "gate/Gate",
          "GateWord.identity(seen) == dead;",
          "GateWord.member(seen) == GateWord.member(dead);")),
  TOKEN_TAKEN_FROM_LIVE_THREAD(
      "token-churn",
      Patch.inLock(
          "jvm/Seating",
          "if (!seat.thread.isAlive()) { evictIfHolding(seat); each",
          "{ evictIfHolding(seat); each")),
  NO_CHANGE_OF_TOKEN_BEFORE_WAKE_UP(
      "lock-search-2",
      Patch.inLock(
          "gate/Gate", "words.compareAndSet(futex, value, value & ~TokenRecord.WAITERS);", "")),
  NO_MARK_OF_DEATH(
      "token-search", Patch.inLock("gate/Gate", "vacate(seen, INCONSISTENT)", "vacate(seen, 0)")),
  NO_RESERVATION(
      "starvation", Patch.inLock("gate/Gate", "seen, seen | RESERVED)", "seen, seen | SLEEPER)")),
  NO_PULSE(
      "lock-long-queue",
      Patch.inLock("tree/ArrayLock", "file.words().getAndAdd(node.pulse(), 1);", "")),
  NO_STALL_RECOVERY(
      "freeze-queued",
      Patch.inLock("queue/StallWatch", "recovery.renew(epoch, \"the queue stood still\");", "")),
  NO_ALARM(
      "condition-kill",
      Patch.inLock("membership/Recovery", "words.getAndAdd(Header.ALARM, 1);", "")),
  SIGNAL_KEPT_BY_QUITTER(
      "condition", Patch.inLock("condition/WaitSet", "if (signalled && !woken) {", "if (false) {"));

  private final String check;

  @SuppressWarnings("ImmutableEnumChecker") // It is a record of strings.
  private final Patch patch;

  Mutation(String check, Patch patch) {
    this.check = check;
    this.patch = patch;
  }

  /** The check whose quick run must fail. */
  public String check() {
    return check;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  Map<String, byte[]> compile() {
    return patch.compile();
  }
}

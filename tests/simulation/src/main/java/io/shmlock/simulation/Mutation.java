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
          "GateWord.identity(seen) == holder;",
          "GateWord.member(seen) == GateWord.member(holder);")),
  LIVE_THREAD_TAKEN_FOR_ENDED(
      "token-churn",
      Patch.inLock(
          "ownership/Owners", "holder != null && !holder.thread().isAlive()", "holder != null")),
  NO_CHANGE_OF_TOKEN_BEFORE_WAKE_UP(
      "lock-search-2",
      Patch.inLock(
          "gate/Gate", "words.compareAndSet(futex, value, value & ~TokenRecord.WAITERS);", "")),
  NO_MARK_OF_DEATH("token-search", Patch.inLock("gate/Gate", "inside ? INCONSISTENT : 0", "0")),
  NO_RESERVATION(
      "starvation", Patch.inLock("gate/Gate", "tryFlag(seen, RESERVED)", "tryFlag(seen, SLEEPER)")),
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
      "history", Patch.inLock("condition/WaitSet", "return !withdraw(node);", "return false;")),
  NO_SECOND_LOOK(
      "buffer-search", Patch.inLock("queue/Head", "announcedAt + SECOND_LOOK_NANOS - now", "0")),
  NO_LOOK_AT_TOKEN_AFTER_STORE(
      "lock-search-2",
      Patch.inLock("ownership/Ownership", "TokenRecord.hasWaiters(words.getAt(futexAt))", "false")),
  NO_STEPPING_ASIDE(
      "turns-slow", Patch.inLock("fairness/StrictTurns", "rivalAt(slot).passed = true;", "")),
  NO_RELEASE_AFTER_ERROR(
      "error-once-alone", Patch.inLock("ownership/Passage", "gate.releaseIfHeld(identity);", "")),
  NO_HAND_OVER_TO_JANITOR(
      "error-idles-alone",
      Patch.inLock("ownership/Owners", "settle(); evictEndedHolder();", "evictEndedHolder();")),
  NO_RECOVERY_OF_DATA("data-kill", Patch.inApi("DataAccess", "store.recover(version);", "")),
  OTHERS_COMMITS_OVERLOOKED(
      "data-delay",
      Patch.inLock("data/Store", "bytes.getLong(trailer + VERSION) == version &&", "")),
  WRITE_BEFORE_LOG(
      "data-kill",
      Patch.inApi(
          "Transaction",
          "log(offset, Long.BYTES); bytes.putLong(at, value);",
          "bytes.putLong(at, value); log(offset, Long.BYTES);")),
  LOG_EMPTIED_BEFORE_MENDING(
      "data-kill",
      Patch.inLock(
          "data/Store",
          "if (!copyLoggedRanges(",
          "bytes.putLong(trailer + LOG_COUNT, 0); if (!copyLoggedRanges(")),
  FULL_LOG_DROPS_RANGES(
      "data-kill-full-log",
      Patch.inLock("data/Store", "next = DataRegion.WHOLE;", "next = count;")),
  NO_SECOND_LOOK_AT_VERSION(
      "data-search", Patch.inApi("MemoryView", "!store.isStill(bytes, version)", "false")),
  ERROR_AFTER_COMMIT_PASSED_ON(
      "error-once-data-alone", Patch.inApi("Transaction", "return thrown;", "throw thrown;")),
  READ_NEVER_LOCKS(
      "data-restless", Patch.inApi("Rereading", "losses < LOSSES_BEFORE_LOCKING", "true")),
  READ_WAITS_FOR_STOPPED_WRITER(
      "data-freeze", Patch.inLock("data/Standstill", "now - since >= nanos", "false")),
  NO_SECOND_LOOK_OF_READER(
      "readers-search",
      Patch.inLock("ownership/Reader", "!= idle) { settle(words);", "== 0) { settle(words);")),
  NO_SECOND_LOOK_AT_SPONSOR(
      "readers-batch",
      Patch.inLock("ownership/Reader", "!sponsor.sponsoring || mustRepair", "mustRepair")),
  NO_SECOND_LOOK_OF_WRITER(
      "readers", Patch.inLock("readers/Admission", "if (!isUnread(words))", "if (false)")),
  NO_WAKE_UP_OF_WRITER(
      "readers-search",
      Patch.inLock("ownership/Reader", "member.file().host().wake(offset, Host.EVERYONE);", "")),
  NO_DRAIN_AFTER_WAIT(
      "readers-search", Patch.inLock("ownership/Entry", "&& (isClear(claim) || drain());", ";")),
  MARK_OF_A_WRITER_THAT_WAITED(
      "readers-kill", Patch.inLock("membership/Recovery", "gate.isAdmitted(seen);", "true;")),
  NO_ADMISSION(
      "readers-kill", Patch.inLock("gate/Gate", "words.setRelease(ADMITTED, identity);", "")),
  HOLDS_OF_SUCCESSOR_CLEARED(
      "readers-freeze-prober",
      Patch.inLock(
          "readers/Readers",
          "offset, seen, alive ?",
          "offset, alive ? seen : words.get(offset), alive ?")),
  ENDED_READER_STAYS(
      "readers-ended",
      Patch.inLock("ownership/Ownership", "reader.holds > 0 && !thread.isAlive()", "false")),
  READ_HOLD_KEPT_AFTER_ERROR(
      "error-once-readers", Patch.inLock("ownership/Passage", "reader.settle(words);", "")),
  RIVAL_MAKER_NOT_CANCELLED(
      "keys-search",
      Patch.inLock(
          "keys/Index", "gate != KeyGate.VACANT && !entries.tryCancel(entry, gate)", "false")),
  FRONT_READ_AFTER_SEARCH(
      "keys-search",
      Patch.inLock(
          "keys/Index",
          "return false; } words.setRelease(link,",
          "return false; } front = words.get(bucket); words.setRelease(link,")),
  ENTRY_STAYS_IN_OLD_BUCKET(
      "keys-three", Patch.inLock("keys/Attempt", "keys.index.remove(entry);", "")),
  MARKED_ENTRY_RECLAIMED(
      "keys-kill", Patch.inLock("keys/Attempt", "&& !GateWord.has(seen, KeyGate.MARKED)", "")),
  READ_ENTRY_RECLAIMED(
      "keys-three", Patch.inLock("keys/Attempt", "&& !keys.readers.any(entry, false)", "")),
  STAMP_USED_TWICE(
      "keys-search-readers",
      Patch.inLock("keys/Entries", "words.getAndAdd(KeyEntry.stamps(entry), 1)", "0")),
  READERS_BITS_INHERITED(
      "keys-kill", Patch.inLock("keys/KeyReaders", "setBit(region.entry(index), false);", "")),
  NO_SECOND_LOOK_AT_KEY(
      "keys-search-buffer",
      Patch.inLock("keys/KeyWait", "SECOND_LOOK_NANOS ? SECOND_LOOK_NANOS :", "0 ? 0 :")),
  NO_RESERVATION_OF_KEY(
      "keys-starve-writer",
      Patch.inLock(
          "keys/KeyWait", "keys.reservations.reserve(entry, ticket, wait.start() + now);", "")),
  RESERVATION_INHERITED("keys-new-waiters", Patch.inLock("keys/Attempt", "made = entry;", "")),
  REFUSED_FOR_ANOTHER_KEY(
      "keys-new-readers",
      Patch.inLock(
          "keys/Attempt",
          "if (Entries.isOf(words, entry, key)) { return BEING_READ;",
          "if (busy == entry) { return BEING_READ;")),
  KEY_KEPT_AFTER_ERROR(
      "error-once-keys-alone",
      Patch.inLock("keys/KeyHolder", "attempt.undo(); Batch batch", "Batch batch")),
  HELD_KEY_IN_DOUBT(
      "error-once-keys-reentry",
      Patch.inLock("keys/KeyHolder", "(held == 0 || words.getAt(at + GATE) == idle)", "true")),
  BATCH_KEEPS_KEYS(
      "keys-batches",
      Patch.inLock("keys/Batch", "giveBack(); if (outcome != BUSY", "if (outcome != BUSY"));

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

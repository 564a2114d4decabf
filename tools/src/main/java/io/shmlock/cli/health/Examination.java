package io.shmlock.cli.health;

import io.shmlock.cli.console.Printable;
import io.shmlock.cli.health.Fault.Cure;
import io.shmlock.cli.health.Fault.Instruments;
import io.shmlock.cli.health.Fault.Kind;
import io.shmlock.layout.ConditionRecord;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Layout;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.ReaderWord;
import io.shmlock.layout.Tally;
import io.shmlock.layout.Text;
import io.shmlock.layout.TokenRecord;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFileView;
import io.shmlock.layout.file.RawFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Checks a lock file's invariants while its members go on changing it.
 *
 * <p>So that a busy lock raises no alarm, each check either looks at one word, or reads two in an
 * order in which they can only come to agree, or reads its first word again at the end.
 */
public final class Examination {
  private final LockFileView view;
  private final Words words;
  private final int capacity;
  private final List<Fault> faults = new ArrayList<>();

  private Examination(LockFileView view) {
    this.view = view;
    this.words = view.words();
    this.capacity = view.layout().capacity();
  }

  /**
   * Examines a file whose header may be damaged, and all its data.
   *
   * @throws IOException if it is unreadable, or not a lock file of this release
   */
  static List<Fault> of(Path path) throws IOException {
    return Look.at(path, () -> once(path));
  }

  private static List<Fault> once(Path path) throws IOException {
    try (RawFile file = RawFile.open(path)) {
      Remains remains = Remains.of(file);
      Layout layout = remains.layout();
      if (remains.fault().isPresent()) {
        return Stream.concat(remains.fault().stream(), ofData(file, layout).stream()).toList();
      }
      try (LockFileView view = LockFileView.open(path)) {
        List<Fault> faults = new ArrayList<>(of(view));
        if (layout.kind() == io.shmlock.layout.Kind.DATA) {
          new DataRemains(file, layout)
              .difference(new Examination(view)::holdsSoFar)
              .ifPresent(faults::add);
        }
        return faults;
      }
    }
  }

  /** Examines a file whose header is sound. */
  public static List<Fault> of(LockFileView view) throws IOException {
    Examination examination = new Examination(view);
    Optional<Fault> ofData;
    try (RawFile file = RawFile.open(view.path())) {
      examination.checkLength(file.length());
      ofData = ofData(file, view.layout());
    }
    examination.checkGate();
    examination.checkTotals();
    for (int slot = 0; slot < examination.capacity; slot++) {
      examination.checkReaders(slot);
      examination.checkMember(slot);
    }
    examination.checkTokens();
    examination.checkConditions();
    examination.checkTree();
    if (view.layout().kind() == io.shmlock.layout.Kind.KEYS) {
      examination.faults.addAll(KeyFaults.of(view));
    }
    ofData.ifPresent(examination.faults::add);
    return List.copyOf(examination.faults);
  }

  private static Optional<Fault> ofData(RawFile file, Layout layout) throws IOException {
    return layout.kind() == io.shmlock.layout.Kind.DATA
        ? new DataRemains(file, layout).fault()
        : Optional.empty();
  }

  /** A number that moves with every hold. There is none during a hold. */
  private OptionalLong holdsSoFar() {
    long holds = words.get(Header.ALARM);
    for (int slot = 0; slot < Header.slotsUsed(words, view.layout()); slot++) {
      holds += words.get(MemberRecord.acquisitions(slot));
    }
    // The gate last, or the number could include a hold that has yet to write.
    return GateWord.isHeld(words.get(Header.GATE)) ? OptionalLong.empty() : OptionalLong.of(holds);
  }

  private void checkLength(long length) {
    long excess = length - view.layout().fileLength();
    if (excess > 0) {
      add(Kind.DAMAGED_LENGTH, "The file is " + excess + " bytes too long.", Cure.REBUILD);
    }
  }

  private void checkGate() {
    long gate = words.get(Header.GATE);
    String reads = "The gate reads 0x" + Long.toHexString(gate);
    if (!GateWord.isValid(gate, view.fileId(), capacity)) {
      add(Kind.DAMAGED_GATE, reads + ", which is neither free nor held.", Cure.REBUILD);
      return;
    }
    if (GateWord.has(gate, GateWord.SHARED) && words.get(Header.VERSION) == Header.PLAIN_VERSION) {
      Cure raise = Cure.reset(Header.VERSION, Header.PLAIN_VERSION, Header.CURRENT_VERSION);
      add(Kind.DAMAGED_HEADER, "The version is that of a lock without readers.", raise);
    }
    if (GateWord.isHeld(gate)) {
      checkHolder(gate, reads);
    } else if (GateWord.has(gate, GateWord.SLEEPER)) {
      Cure wake = new Cure("wake the head of the queue", with -> with.gate().dismissHead());
      add(Kind.DAMAGED_GATE, reads + ": it is free, yet has a sleeper.", wake);
    }
  }

  private void checkHolder(long gate, String reads) {
    int slot = GateWord.member(gate);
    int token = GateWord.token(gate);
    long identity = GateWord.identity(gate);
    boolean issued =
        GateWord.incarnation(gate) <= words.get(MemberRecord.latest(slot))
            && (token == GateWord.NO_TOKEN || words.get(TokenRecord.owner(token)) == identity);
    boolean dead =
        TokenRecord.provesDeath(words, gate) || !view.isAlive(slot, GateWord.incarnation(gate));
    if (GateWord.identity(words.get(Header.GATE)) != identity) {
      return;
    }
    Consumer<Instruments> free = with -> with.recovery().evictDeadHolder();
    if (dead && !Header.isAdmitted(words, gate)) {
      String text = "The writer in " + name(slot) + " died while it waited for readers.";
      add(Kind.DEAD_HOLDER, text, new Cure("let others in, and leave no mark", free));
    } else if (dead) {
      Cure evict = new Cure("free the lock, and mark the data inconsistent", free);
      add(Kind.DEAD_HOLDER, "The holder in " + name(slot) + " died with the lock.", evict);
    } else if (!issued) {
      add(Kind.DAMAGED_GATE, reads + ", which " + name(slot) + " never wrote.", Cure.REBUILD);
    }
  }

  private void checkTotals() {
    checkCount(Header.OWNER_DEATHS, "owner deaths", -1);
    long epoch = words.get(Header.EPOCH);
    if (epoch < 0) {
      Cure next = Cure.reset(Header.EPOCH, epoch, (epoch + 1) & Long.MAX_VALUE);
      add(Kind.DAMAGED_RECORD, "The epoch is " + epoch + ".", next);
    }
    int needed = capacity;
    while (needed > 0 && !hasLiveTenant(needed - 1)) {
      needed--;
    }
    long used = words.get(Header.SLOTS_USED);
    if (used < needed || used > capacity) {
      Cure whole = Cure.reset(Header.SLOTS_USED, used, capacity);
      add(Kind.DAMAGED_RECORD, "The count of slots used is " + used + ".", whole);
    }
  }

  /** A joiner names itself in its count before it is a tenant, and nobody else changes the name. */
  private void checkReaders(int slot) {
    if (!isShared()) {
      return;
    }
    long tenant = words.get(MemberRecord.tenant(slot));
    long word = words.get(MemberRecord.readers(slot));
    long named = ReaderWord.tenant(word);
    boolean counted = ReaderWord.holds(word) > 0;
    boolean namesLiving = counted && GateWord.isIncarnation(named) && view.isAlive(slot, named);
    if (named != tenant
        && GateWord.isIncarnation(tenant)
        && words.get(MemberRecord.extended(slot)) == tenant
        && view.isAlive(slot, tenant)) {
      // Its readers may be inside, and how many is lost.
      String text = "The count of readers in " + name(slot) + " was overwritten.";
      add(Kind.DAMAGED_RECORD, text, Cure.REBUILD);
    } else if (counted && !namesLiving && words.get(MemberRecord.readers(slot)) == word) {
      String text = "A reader in " + name(slot) + " died. It blocks nobody.";
      add(Kind.DEAD_MEMBER, text, Cure.dropReaders(slot));
    }
  }

  private boolean isShared() {
    long gate = words.get(Header.GATE);
    return GateWord.has(gate, GateWord.SHARED) && GateWord.isValid(gate, view.fileId(), capacity);
  }

  private void checkMember(int slot) {
    checkCount(MemberRecord.acquisitions(slot), "acquisitions", slot);
    checkCount(MemberRecord.contended(slot), "contended acquisitions", slot);
    checkCount(MemberRecord.aborts(slot), "aborts", slot);
    long tenant = words.get(MemberRecord.tenant(slot));
    if (tenant == MemberRecord.VACANT) {
      return;
    }
    if (!GateWord.isIncarnation(tenant)) {
      Cure clear = Cure.reclaim(slot, "clear the slot");
      add(Kind.DAMAGED_RECORD, "The tenant of slot " + slot + " is " + tenant + ".", clear);
    } else if (view.isAlive(slot, tenant)) {
      checkCount(MemberRecord.waitingThreads(slot), "waiting threads", slot);
      checkTallies(slot);
    } else {
      checkDeadMember(slot, tenant);
    }
  }

  private void checkDeadMember(int slot, long tenant) {
    boolean queued = isQueued(slot, words.get(Header.EPOCH));
    String name = name(slot);
    if (words.get(MemberRecord.tenant(slot)) != tenant) {
      return;
    }
    if (queued) {
      Cure renew = Cure.reclaim(slot, "renew the queue and clear the slot");
      add(Kind.DEAD_WAITER, "The member in " + name + " died in the queue.", renew);
    } else {
      Cure clear = Cure.reclaim(slot, "clear the slot");
      add(Kind.DEAD_MEMBER, "The member in " + name + " ended without closing the lock.", clear);
    }
  }

  private void checkTallies(int slot) {
    for (int condition = 0; condition < ConditionRecord.COUNT; condition++) {
      long tally = words.get(MemberRecord.tally(slot, condition));
      if (Tally.waiting(tally) < 0 || Tally.signalled(tally) < 0) {
        String text = "Condition " + condition + " has a negative count in " + name(slot) + ".";
        add(Kind.DAMAGED_RECORD, text, Cure.REBUILD);
      }
    }
  }

  /** Only a rebuild will do, because a live thread may still be tied to the token. */
  private void checkTokens() {
    for (int token = 0; token < TokenRecord.COUNT; token++) {
      long owner = words.get(TokenRecord.owner(token));
      if (owner != TokenRecord.UNOWNED
          && !(GateWord.namesMember(owner, capacity) && GateWord.token(owner) == token)) {
        add(Kind.DAMAGED_RECORD, "Token " + token + " has an impossible owner.", Cure.REBUILD);
      }
    }
  }

  /** Names enter the table in order and never leave, so it is read from its end. */
  private void checkConditions() {
    boolean laterIsUsed = false;
    for (int condition = ConditionRecord.COUNT - 1; condition >= 0; condition--) {
      long key = words.get(ConditionRecord.key(condition));
      boolean used = key != ConditionRecord.UNUSED;
      if (used ? key % 2 == 0 : laterIsUsed) {
        add(Kind.DAMAGED_RECORD, "The table of conditions is damaged.", Cure.REBUILD);
        return;
      }
      laterIsUsed = used;
    }
  }

  private void checkTree() {
    long epoch = words.get(Header.EPOCH);
    List<NodeState> before = NodeState.readAll(words, view.layout(), epoch);
    Optional<String> damage =
        before.stream().flatMap(node -> node.impossibleWord(view.layout()).stream()).findFirst();
    if (damage.isEmpty() && faults.stream().noneMatch(fault -> fault.kind() == Kind.DEAD_WAITER)) {
      damage = findAbandonedNode(before, epoch);
    }
    damage.ifPresent(text -> add(Kind.DAMAGED_TREE, text, Cure.renew(epoch)));
  }

  /**
   * Every passage moves an Apply cell's number. So if the tree reads the same twice, whoever is in
   * it was there all the while between, with a mark in their record.
   */
  private Optional<String> findAbandonedNode(List<NodeState> before, long epoch) {
    Optional<NodeState> busy = before.stream().filter(node -> !node.isAtRest()).findFirst();
    for (int slot = 0; slot < capacity && busy.isPresent(); slot++) {
      if (isQueued(slot, epoch) && view.isAlive(slot, GateWord.MAX_INCARNATION)) {
        return Optional.empty();
      }
    }
    return busy.filter(node -> before.equals(NodeState.readAll(words, view.layout(), epoch)))
        .filter(node -> words.get(Header.EPOCH) == epoch)
        .map(node -> "Nobody waits, yet " + node.name() + " of the tree is taken.");
  }

  private void checkCount(int offset, String what, int slot) {
    long count = words.get(offset);
    if (count < 0) {
      String text = "The count of " + what + (slot < 0 ? "" : " in slot " + slot) + " is " + count;
      add(Kind.DAMAGED_RECORD, text + ".", Cure.reset(offset, count, 0));
    }
  }

  private boolean hasLiveTenant(int slot) {
    long tenant = words.get(MemberRecord.tenant(slot));
    return GateWord.isIncarnation(tenant) && view.isAlive(slot, tenant);
  }

  private boolean isQueued(int slot, long epoch) {
    return words.get(MemberRecord.queuedIn(slot)) == MemberRecord.queuedMark(epoch);
  }

  private String name(int slot) {
    String label = Text.read(words, MemberRecord.label(slot), MemberRecord.LABEL_BYTES);
    return "slot "
        + slot
        + " (pid "
        + words.get(MemberRecord.pid(slot))
        + (label.isEmpty() ? "" : " " + Printable.quoted(label))
        + ")";
  }

  private void add(Kind kind, String text, Cure cure) {
    faults.add(new Fault(kind, text, cure));
  }
}

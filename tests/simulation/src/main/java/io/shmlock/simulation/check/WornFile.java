package io.shmlock.simulation.check;

import io.shmlock.layout.ApplyWord;
import io.shmlock.layout.BellWord;
import io.shmlock.layout.ConditionRecord;
import io.shmlock.layout.GateWord;
import io.shmlock.layout.Header;
import io.shmlock.layout.Layout;
import io.shmlock.layout.MemberRecord;
import io.shmlock.layout.NodeRecord;
import io.shmlock.layout.PawnSetWord;
import io.shmlock.layout.TreeWord;
import io.shmlock.simulation.machine.Memory;

/** Gives a file at rest the counters that ages of use would: each is about to wrap. */
final class WornFile {
  private static final long LAST_EPOCH_TAG = -1L >>> TreeWord.VALUE_BITS;

  /** The roster starts again from 1 once no more than 2^32 incarnations are left. */
  private static final long LAST_FIRST_INCARNATION = GateWord.MAX_INCARNATION - (1L << 32);

  private WornFile() {}

  static void prepare(Memory memory, long seed) {
    int margin = (int) (seed % 5);
    long epoch = seed / 2 % 2 == 0 ? LAST_EPOCH_TAG : -1;
    memory.set(Header.EPOCH, epoch);
    memory.set(Header.ALARM, -1);
    memory.set(Header.OWNER_DEATHS, Long.MAX_VALUE);
    memory.set(ConditionRecord.cursor(0), Long.MAX_VALUE);
    Layout layout = memory.layout();
    for (int slot = 0; slot < layout.capacity(); slot++) {
      memory.set(MemberRecord.latest(slot), LAST_FIRST_INCARNATION);
      memory.set(MemberRecord.acquisitions(slot), -1L - margin);
    }
    for (int level = 1; level <= layout.height(); level++) {
      for (int index = 0; index < layout.nodesAt(level); index++) {
        prepareNode(memory, layout.node(level, index), epoch, margin);
      }
    }
  }

  private static void prepareNode(Memory memory, NodeRecord node, long epoch, int margin) {
    long operations = TreeWord.of(epoch, PawnSetWord.of(0, 0, PawnSetWord.MAX_COUNT - margin));
    memory.set(node.pawnSet(), operations);
    memory.set(node.announcement(), operations);
    memory.set(node.bell(), Integer.toUnsignedLong(~BellWord.ALL));
    memory.set(node.pulse(), -1);
    long apply = ApplyWord.of(ApplyWord.IDLE, ApplyWord.MAX_SEQUENCE - margin % 2);
    for (int child = 0; child < node.arity(); child++) {
      memory.set(node.apply(child), TreeWord.of(epoch, apply));
    }
  }
}

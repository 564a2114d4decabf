package io.shmlock.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.internal.HeapFile;
import io.shmlock.layout.NodeRecord;
import io.shmlock.layout.PawnSetWord;
import io.shmlock.layout.TreeWord;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class PawnSetTest {
  private static final int ARITY = 6;

  enum Kind {
    COLLECT,
    PROMOTE,
    REMOVE,
    WITHDRAW,
    RESET
  }

  enum Cell {
    EMPTY,
    REGISTERED,
    PROMOTED,
    ABORTED
  }

  record Operation(Kind kind, int child, List<Integer> children, long sequence) {}

  private final HeapFile heap = new HeapFile(626);
  private final NodeRecord node = heap.file.layout().root();
  private int interferences;

  /** The array of pairs here is the paper's sequential specification. */
  @Property(tries = 500)
  void itFollowsThePapersTypeAcrossTheWrapOfItsCount(
      @ForAll("operations") List<Operation> operations, @ForAll boolean nearWrap) {
    int count = nearWrap ? PawnSetWord.MAX_COUNT - 3 : 0;
    heap.set(node.pawnSet(), TreeWord.of(0, PawnSetWord.of(0, 0, count)));
    heap.set(node.announcement(), TreeWord.of(0, PawnSetWord.announcement(0, 0, count)));
    PawnSet set = process();
    Cell[] cells = new Cell[ARITY];
    long[] sequences = new long[ARITY];
    Arrays.fill(cells, Cell.EMPTY);
    for (Operation operation : operations) {
      int child = operation.child();
      switch (operation.kind()) {
        case COLLECT -> {
          set.beginCollect();
          for (int pawn : operation.children()) {
            set.nominate(pawn, operation.sequence() + pawn);
            if (cells[pawn] != Cell.ABORTED) {
              cells[pawn] = Cell.REGISTERED;
              sequences[pawn] = operation.sequence() + pawn;
            }
          }
          set.collect();
        }
        case PROMOTE -> {
          int first = Arrays.asList(cells).indexOf(Cell.REGISTERED);
          assertThat(set.promote()).isEqualTo(first < 0 ? PawnSet.NOBODY : first);
          if (first >= 0) {
            assertThat(set.promotedSequence()).isEqualTo(sequences[first]);
            cells[first] = Cell.PROMOTED;
          }
        }
        case REMOVE -> {
          set.remove(child);
          cells[child] = Cell.ABORTED;
        }
        case WITHDRAW -> {
          boolean promoted = cells[child] == Cell.PROMOTED;
          assertThat(set.withdraw(child)).isEqualTo(!promoted);
          cells[child] = promoted ? Cell.PROMOTED : Cell.ABORTED;
        }
        case RESET -> {
          set.reset();
          Arrays.fill(cells, Cell.EMPTY);
        }
      }
    }
  }

  @Provide
  Arbitrary<List<Operation>> operations() {
    Arbitrary<Integer> child = Arbitraries.integers().between(0, ARITY - 1);
    return Combinators.combine(
            Arbitraries.of(Kind.class),
            child,
            child.list().ofMaxSize(ARITY),
            Arbitraries.longs().between(0, 1L << 37))
        .as(Operation::new)
        .list()
        .ofMaxSize(60);
  }

  @Example
  void aPromoterWhosePawnHasAlreadyTakenOverIsToldSoAndNotThatNobodyWasPromoted() {
    PawnSet promoter = process();
    PawnSet pawn = process();
    promoter.beginCollect();
    promoter.nominate(3, 1);
    promoter.collect();
    heap.beforeRead(
        offset -> {
          int cells = PawnSetWord.cells(heap.get(node.pawnSet()));
          if (PawnSetWord.cell(cells, 3) == PawnSetWord.PROMOTED) {
            assertThat(pawn.withdraw(3)).isFalse();
            pawn.remove(3);
          }
        });
    assertThat(promoter.promote()).isEqualTo(PawnSet.TAKEN_OVER);
  }

  @Example
  void aWithdrawalThatLosesEveryRaceEndsAfterOneCycleOfChanges() {
    PawnSet owner = process();
    heap.beforeCas(
        offset -> {
          owner.reset();
          interferences++;
        });
    assertThat(process().withdraw(2)).isTrue();
    assertThat(interferences).isEqualTo(3 * ARITY + 6);
  }

  @Example
  void theLongestCycleIsNoLongerThanTheBoundThatWithdrawalRestsOn() {
    PawnSet set = process();
    heap.beforeCas(offset -> interferences += offset == node.pawnSet() ? 1 : 0);
    set.beginCollect();
    for (int child = 0; child < ARITY; child++) {
      set.nominate(child, 1);
    }
    set.collect();
    set.remove(0);
    set.remove(1);
    for (int child = set.promote(); child != PawnSet.NOBODY; child = set.promote()) {
      set.remove(child);
    }
    set.reset();
    assertThat(interferences + ARITY).isLessThanOrEqualTo(PawnSet.changesPerCycle(ARITY));
  }

  private PawnSet process() {
    return new PawnSet(new EpochWords(heap), node);
  }
}

package io.shmlock.cli.health;

import io.shmlock.layout.ApplyWord;
import io.shmlock.layout.Layout;
import io.shmlock.layout.NodeRecord;
import io.shmlock.layout.PawnSetWord;
import io.shmlock.layout.RoleWord;
import io.shmlock.layout.SyncWord;
import io.shmlock.layout.TreeWord;
import io.shmlock.layout.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToLongFunction;

/** The values of one node of the tree, as one epoch sees them. They are read one after another. */
public record NodeState(
    int level,
    int index,
    long counter,
    long sync1,
    long sync2,
    long pawnSet,
    long announcement,
    List<Child> children) {
  private static final int KING_AND_QUEEN = 2;

  /** The cells of one child. */
  public record Child(int index, long role, long apply) {
    public boolean isPresent() {
      return ApplyWord.state(apply) != ApplyWord.IDLE;
    }
  }

  /** Reads every node, the root first. */
  public static List<NodeState> readAll(Words words, Layout layout, long epoch) {
    IntToLongFunction value = offset -> TreeWord.value(words.get(offset), epoch);
    List<NodeState> nodes = new ArrayList<>();
    for (int level = layout.height(); level > 0; level--) {
      for (int index = 0; index < layout.nodesAt(level); index++) {
        nodes.add(read(value, layout.node(level, index), level, index));
      }
    }
    return nodes;
  }

  /** The Apply cells come last, so that they betray any passage that the other words saw. */
  private static NodeState read(IntToLongFunction value, NodeRecord node, int level, int index) {
    return new NodeState(
        level,
        index,
        value.applyAsLong(node.counter()),
        value.applyAsLong(node.sync1()),
        value.applyAsLong(node.sync2()),
        value.applyAsLong(node.pawnSet()),
        value.applyAsLong(node.announcement()),
        readChildren(value, node));
  }

  private static List<Child> readChildren(IntToLongFunction value, NodeRecord node) {
    List<Child> children = new ArrayList<>();
    for (int i = 0; i < node.arity(); i++) {
      children.add(new Child(i, value.applyAsLong(node.role(i)), value.applyAsLong(node.apply(i))));
    }
    return children;
  }

  public String name() {
    return "node " + level + "." + index;
  }

  /** Tells whether it is as the last to leave it must leave it. An aborted pawn's cell may stay. */
  boolean isAtRest() {
    for (Child child : children) {
      int cell = PawnSetWord.cell(PawnSetWord.cells(pawnSet), child.index());
      if (child.isPresent() || cell == PawnSetWord.REGISTERED || cell == PawnSetWord.PROMOTED) {
        return false;
      }
    }
    return counter == 0
        && sync1 == SyncWord.EMPTY
        && sync2 == SyncWord.EMPTY
        && PawnSetWord.count(announcement) == PawnSetWord.count(pawnSet);
  }

  /** Names a word whose value no member ever writes. */
  Optional<String> impossibleWord(Layout layout) {
    String word = "";
    if (counter > KING_AND_QUEEN) {
      word = "counter";
    } else if (sync1 != SyncWord.EMPTY
        && sync1 != SyncWord.QUEEN_LEFT
        && (sync1 < level || sync1 > layout.height())) {
      word = "sync1";
    } else if (SyncWord.child(sync2) >= layout.arity()) {
      word = "sync2";
    } else if (!isPossiblePawnSet(layout.arity())) {
      word = "pawn set";
    } else if (!isPossibleAnnouncement(layout.arity())) {
      word = "announcement";
    }
    for (Child child : children) {
      if (ApplyWord.state(child.apply()) > ApplyWord.OK) {
        word = "Apply cell";
      } else if (RoleWord.role(child.role()) > RoleWord.PROMOTED_PAWN
          || RoleWord.member(child.role()) >= layout.capacity()) {
        word = "Role cell";
      }
    }
    return word.isEmpty()
        ? Optional.empty()
        : Optional.of("In the tree, " + name() + " has an impossible " + word + ".");
  }

  private boolean isPossiblePawnSet(int arity) {
    for (int absent = arity; absent < Layout.MAX_ARITY; absent++) {
      if (PawnSetWord.cell(PawnSetWord.cells(pawnSet), absent) != PawnSetWord.EMPTY) {
        return false;
      }
    }
    return PawnSetWord.result(pawnSet) <= arity;
  }

  private boolean isPossibleAnnouncement(int arity) {
    int kind = PawnSetWord.kind(announcement);
    return kind <= PawnSetWord.RESET
        && (kind != PawnSetWord.REMOVE || PawnSetWord.argument(announcement) < arity);
  }
}

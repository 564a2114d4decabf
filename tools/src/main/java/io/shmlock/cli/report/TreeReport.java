package io.shmlock.cli.report;

import com.google.gson.stream.JsonWriter;
import io.shmlock.LockSnapshot.Member;
import io.shmlock.cli.console.Palette;
import io.shmlock.cli.health.NodeState;
import io.shmlock.cli.health.NodeState.Child;
import io.shmlock.layout.ApplyWord;
import io.shmlock.layout.RoleWord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The active nodes of the queue's tree, with their kings, queens and pawns. */
final class TreeReport {
  private record Place(int level, int index) {}

  private final Reading reading;
  private final Map<Integer, Member> members = new HashMap<>();

  /** The nodes that are in use or lie above one that is. */
  private final Map<Place, NodeState> shown = new HashMap<>();

  TreeReport(Reading reading) {
    this.reading = reading;
    reading.lock.members().forEach(member -> members.put(member.slot(), member));
    for (int i = reading.nodes.size() - 1; i >= 0; i--) {
      NodeState node = reading.nodes.get(i);
      if (!branches(node).isEmpty()) {
        shown.put(new Place(node.level(), node.index()), node);
      }
    }
  }

  List<String> lines(Palette palette) {
    NodeState root = shown.get(new Place(reading.layout.height(), 0));
    String shape = "arity " + reading.layout.arity() + ", height " + reading.layout.height();
    List<String> lines = new ArrayList<>();
    lines.add(palette.heading("Tree: ") + shape + (root == null ? ", empty" : ""));
    if (root != null) {
      lines.add(TextReport.INDENT + root.name() + " (its owner is next for the lock)");
      draw(root, TextReport.INDENT, lines);
    }
    return lines;
  }

  void write(JsonWriter json) throws IOException {
    json.beginObject().name("arity").value(reading.layout.arity());
    json.name("height").value(reading.layout.height()).name("nodes").beginArray();
    for (NodeState node : reading.nodes) {
      List<Child> present = node.children().stream().filter(Child::isPresent).toList();
      if (!present.isEmpty()) {
        json.beginObject().name("level").value(node.level()).name("index").value(node.index());
        json.name("children").beginArray();
        for (Child child : present) {
          json.beginObject().name("child").value(child.index()).name("role").value(role(child));
          json.name("slot").value(slot(node, child).orElse(null)).endObject();
        }
        json.endArray().endObject();
      }
    }
    json.endArray().endObject();
  }

  private void draw(NodeState node, String prefix, List<String> lines) {
    List<Child> branches = branches(node);
    for (int i = 0; i < branches.size(); i++) {
      Child child = branches.get(i);
      boolean last = i == branches.size() - 1;
      Optional<NodeState> below = below(node, child);
      String who = child.isPresent() ? role(child).replace('_', ' ') + who(node, child) : "nobody";
      String from = below.map(lower -> ", from " + lower.name()).orElse("");
      lines.add(prefix + (last ? "`- " : "|- ") + who + from);
      below.ifPresent(lower -> draw(lower, prefix + (last ? "   " : "|  "), lines));
    }
  }

  private List<Child> branches(NodeState node) {
    return node.children().stream()
        .filter(child -> child.isPresent() || below(node, child).isPresent())
        .toList();
  }

  private Optional<NodeState> below(NodeState node, Child child) {
    int index = node.index() * reading.layout.arity() + child.index();
    return Optional.ofNullable(shown.get(new Place(node.level() - 1, index)));
  }

  private String who(NodeState node, Child child) {
    Optional<Integer> slot = slot(node, child);
    return slot.map(number -> ": slot " + number).orElse("")
        + slot.map(members::get).map(member -> ", " + reading.process(member).name()).orElse("");
  }

  /**
   * Whoever owns the node below stands for a child. The Role cell names the member that wrote it,
   * which may have handed its nodes on since.
   */
  private Optional<Integer> slot(NodeState node, Child child) {
    if (node.level() == 1) {
      return Optional.of(node.index() * reading.layout.arity() + child.index());
    }
    return below(node, child).flatMap(lower -> owner(lower).flatMap(owner -> slot(lower, owner)));
  }

  private static Optional<Child> owner(NodeState node) {
    return node.children().stream()
        .filter(child -> ApplyWord.state(child.apply()) == ApplyWord.OK)
        .findFirst();
  }

  private static String role(Child child) {
    boolean acknowledged = ApplyWord.state(child.apply()) == ApplyWord.OK;
    return switch (RoleWord.role(child.role())) {
      case RoleWord.KING -> acknowledged ? "king" : "arriving";
      case RoleWord.QUEEN -> "queen";
      case RoleWord.PAWN -> "pawn";
      case RoleWord.PROMOTED_PAWN -> acknowledged ? "promoted_pawn" : "arriving";
      default -> "arriving";
    };
  }
}

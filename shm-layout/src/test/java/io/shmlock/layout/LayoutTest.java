package io.shmlock.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LayoutTest {
  @ParameterizedTest
  @CsvSource({"1,2", "2,2", "3,3", "9,3", "10,4", "64,4", "65,5", "625,5", "626,6", "7776,6"})
  void theTreeIsTheSmallestThatHasALeafForEveryMember(int capacity, int arity) {
    Layout layout = Layout.of(capacity);
    assertThat(layout.arity()).isEqualTo(arity);
    assertThat(layout.nodesAt(layout.height())).isOne();
  }

  @ParameterizedTest
  @ValueSource(ints = {Integer.MIN_VALUE, -1, 0, 7777})
  void aCapacityOutOfRangeIsRefused(int capacity) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Layout.of(capacity))
        .withMessageContaining("from 1 to 7776");
  }

  @Test
  void theDefaultFileFits256KibAndLengthIsLinearInCapacity() {
    assertThat(Layout.of(Layout.DEFAULT_CAPACITY).length()).isLessThanOrEqualTo(256 * 1024);
    for (int capacity = 1; capacity <= Layout.MAX_CAPACITY; capacity++) {
      assertThat(Layout.of(capacity).length()).isLessThanOrEqualTo(152 * 1024 + 1400 * capacity);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 9, 10, 64, 700})
  void wordsThatDifferentProcessesWriteHaveALineEachInsideTheFile(int capacity) {
    Layout layout = Layout.of(capacity);
    List<Integer> offsets = new ArrayList<>();
    offsets.addAll(
        List.of(Header.MAGIC, Header.GATE, Header.EPOCH, Header.HOLD_STAMP, Header.ALARM));
    for (int condition = 0; condition < ConditionRecord.COUNT; condition++) {
      offsets.add(ConditionRecord.key(condition));
    }
    for (int token = 0; token < TokenRecord.COUNT; token++) {
      offsets.add(TokenRecord.owner(token));
    }
    for (int member = 0; member < capacity; member++) {
      offsets.add(MemberRecord.tenant(member));
      offsets.add(MemberRecord.acquisitions(member));
      offsets.add(MemberRecord.queuedIn(member));
      offsets.add(MemberRecord.tally(member, ConditionRecord.COUNT - 1));
    }
    for (int level = 1; level <= layout.height(); level++) {
      for (int index = 0; index < layout.nodesAt(level); index++) {
        NodeRecord node = layout.node(level, index);
        offsets.addAll(List.of(node.counter(), node.sync1(), node.sync2(), node.pawnSet()));
        offsets.addAll(List.of(node.announcement(), node.bell(), node.pulse()));
        for (int child = 0; child < layout.arity(); child++) {
          offsets.addAll(List.of(node.apply(child), node.role(child)));
        }
      }
    }
    Set<Integer> lines = new HashSet<>();
    offsets.forEach(offset -> lines.add(offset / Layout.LINE));
    assertThat(lines.size()).isEqualTo(offsets.size());
    assertThat(offsets).allMatch(offset -> offset % Long.BYTES == 0 && offset < layout.length());
  }

  @Test
  void everyMemberHasAPathOfItsOwn() {
    Layout layout = Layout.of(625);
    Set<List<Integer>> paths = new HashSet<>();
    for (int member = 0; member < layout.capacity(); member++) {
      List<Integer> path = new ArrayList<>();
      for (int level = 1; level <= layout.height(); level++) {
        path.add(layout.childIndex(member, level));
      }
      paths.add(path);
    }
    assertThat(paths).hasSize(625);
  }

  @Test
  void libcsListPointersFallBeyondEveryTokensPage() {
    int firstPointer = 24;
    for (int token = 0; token < TokenRecord.COUNT; token++) {
      int pageEnd = TokenRecord.page(token) + Layout.PAGE;
      assertThat(TokenRecord.futex(token)).isBetween(pageEnd - firstPointer, pageEnd - Long.BYTES);
    }
  }
}

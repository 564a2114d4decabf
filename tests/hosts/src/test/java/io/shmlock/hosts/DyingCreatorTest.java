package io.shmlock.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.SharedLock;
import io.shmlock.harness.Eventually;
import io.shmlock.layout.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DyingCreatorTest extends HostFixture {
  private static final int FILES = 8;

  /** The creator spends nearly all its time filling the largest files, so that is where it dies. */
  @ParameterizedTest(name = "touched first: {0}")
  @ValueSource(booleans = {false, true})
  void aKilledCreatorLeavesNothingThatTheNextOpenerCannotUse(boolean touched) throws IOException {
    Remote creator = start().does("open", file);
    for (int i = 0; touched && i < FILES; i++) {
      Files.createFile(numbered(i));
    }
    for (int i = 0; i < FILES; i++) {
      creator.begin("open", numbered(i), Layout.MAX_CAPACITY);
    }
    Eventually.until("the second file has bytes", () -> numbered(1).toFile().length() > 0);
    creator.child().startKilling();
    creator.child().awaitExit();

    for (int i = 0; i < FILES; i++) {
      if (!touched && Files.exists(numbered(i))) {
        assertThat(numbered(i)).hasSize(Layout.of(Layout.MAX_CAPACITY).length());
      }
      try (SharedLock lock = SharedLock.open(numbered(i))) {
        assertThat(lock.tryLock()).isTrue();
        assertThat(lock.previousOwnerDied()).isFalse();
        lock.unlock();
      }
    }
    assertThat(directory.toFile().list()).hasSize(FILES + 1);
  }

  private Path numbered(int i) {
    return directory.resolve(i + ".lock");
  }
}

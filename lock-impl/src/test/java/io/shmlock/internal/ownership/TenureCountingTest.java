package io.shmlock.internal.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import io.shmlock.LockOptions;
import io.shmlock.SharedLock;
import io.shmlock.internal.HeapFile;
import io.shmlock.internal.fairness.Tenure;
import io.shmlock.internal.handle.Handle;
import io.shmlock.internal.lifetime.OpenLock;
import io.shmlock.internal.lifetime.OpenLocks;
import io.shmlock.internal.waiting.CloseFlag;
import io.shmlock.internal.waiting.Policy;
import io.shmlock.internal.waiting.Rest;
import io.shmlock.internal.waiting.Wait;
import io.shmlock.layout.Layout;
import io.shmlock.layout.Words;
import io.shmlock.layout.file.LockFile;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TenureCountingTest {
  private static final int MORE_THAN_A_TENURE = 1 << 20;

  private final Policy policy = new Policy(Rest.FUTEX, null, 1_000_000);
  private final CloseFlag closed = new CloseFlag();

  @Test
  void theFastPathEndsATenureThatBeganInAFailedWait(@TempDir Path directory) throws Exception {
    Path path = directory.resolve("test.lock");
    LockFile file = LockFile.open(path, Layout.of(2), LockOptions.defaults().permissions());
    OpenLock open = OpenLocks.attach(file, "", closed);
    ExecutorService rival = Executors.newSingleThreadExecutor();
    try (SharedLock lock = SharedLock.open(path)) {
      Handle handle = new Handle(open, policy, closed, () -> {}, false);
      Ownership own = handle.ownOrNew();
      Tenure tenure = own.passage().tenure();
      rival.submit(lock::lock).get();
      // Whether a real loop is tight would depend on the clock.
      Wait wait = new Wait(new HeapFile(2));
      tenure.waitBegan(wait.begin(policy.pace(wait), Wait.FOREVER), true, false);
      assertThat(handle.acquire(1, false, Wait.NEVER)).isFalse();
      rival.submit(lock::unlock).get();

      Words words = open.parts().file().words();
      for (int i = 0; i < MORE_THAN_A_TENURE && own.tryAcquireIdle(words); i++) {
        assertThat(own.tryReleaseIdle(words)).isTrue();
      }

      assertThat(tenure.isOver()).isTrue();
    } finally {
      rival.shutdown();
      closed.set();
      open.releaseClosedHandles();
    }
  }
}

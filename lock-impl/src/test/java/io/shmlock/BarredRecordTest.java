package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.shmlock.internal.ownership.Ownership;
import io.shmlock.layout.Locations;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A thread that has found its record, and goes on only after the last handle has been closed. */
class BarredRecordTest {
  private static final Locations UNMAPPED =
      (Locations)
          Proxy.newProxyInstance(
              Locations.class.getClassLoader(),
              new Class<?>[] {Locations.class},
              (proxy, method, arguments) -> {
                throw new AssertionError(method.getName() + " has touched the file");
              });

  private SharedLock lock;

  @BeforeEach
  void open(@TempDir Path directory) throws IOException {
    lock = SharedLock.open(directory.resolve("test.lock"));
  }

  @AfterEach
  void close() {
    lock.close();
  }

  @Test
  void aWriterKeepsOffTheFile() {
    Ownership own = lock.handle.ownOrNew();
    lock.close();

    assertKeepsOffTheFile(own);
  }

  @Test
  void soDoBothSidesOfALockWithReaders() {
    Ownership own = lock.handle.ownOrNew();
    lock.readLock().lock();
    lock.readLock().unlock();
    lock.lock();
    lock.unlock();
    lock.close();

    assertKeepsOffTheFile(own);
  }

  @Test
  void theBarOutlastsAnAwaitThatTakesTheLockBack() throws Exception {
    Ownership own = lock.handle.ownOrNew();
    Condition never = lock.newCondition();
    lock.lock();
    Caller<Boolean> closer =
        Caller.queued(
            lock,
            () -> {
              lock.lock();
              lock.close();
              lock.unlock();
              return true;
            });
    assertThatIllegalStateException().isThrownBy(never::await);
    lock.unlock();
    closer.result();

    assertKeepsOffTheFile(own);
  }

  @Test
  void aBarredHolderLeavesByTheSlowPathWhichCanUnmap() {
    Ownership own = lock.handle.ownOrNew();
    lock.lock();
    lock.handle.lock().owners().bar();

    assertThat(own.tryReleaseIdle(lock.handle.lock().parts().file().words())).isFalse();
    lock.unlock();
  }

  @Test
  void theBarOutlastsARequestToTimeHolds() {
    Ownership own = lock.handle.ownOrNew();
    lock.close();
    lock.handle.lock().owners().timeHolds(0);

    assertKeepsOffTheFile(own);
  }

  @Test
  void aHandleThatIsOpenedInTimeBringsTheFastPathBack() throws IOException {
    Ownership own = lock.handle.ownOrNew();
    lock.lock();
    lock.close();
    lock = SharedLock.open(lock.path());
    lock.unlock();
    lock.lock();
    lock.unlock();

    assertThat(lock.tryAcquireIdle(own)).isTrue();
    lock.unlock();
  }

  private void assertKeepsOffTheFile(Ownership own) {
    assertThat(lock.handle.lock().isMapped()).isFalse();
    assertThat(own.tryAcquireIdle(UNMAPPED)).isFalse();
    assertThat(own.tryAcquireUnread(UNMAPPED)).isFalse();
    assertThat(own.tryAcquireRead(UNMAPPED)).isFalse();
  }
}

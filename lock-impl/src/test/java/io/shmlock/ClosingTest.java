package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ClosingTest extends LockContract {
  @Test
  void waitersGetAnExceptionAndTheHolderKeepsTheLockUntilItUnlocks() throws Exception {
    lock.lock();
    Caller<Boolean> climber = Caller.queued(lock, () -> locked(() -> true));
    Caller<Boolean> behind = Caller.queued(lock, () -> locked(() -> true));
    lock.close();
    for (Caller<Boolean> waiter : List.of(climber, behind)) {
      assertThatIllegalStateException().isThrownBy(waiter::result).withMessageContaining("closed");
    }
    assertThat(fromOutside().state()).isEqualTo(LockSnapshot.State.HELD);
    lock.unlock();
    assertThat(fromOutside().state()).isEqualTo(LockSnapshot.State.FREE);
    assertThat(fromOutside().members()).isEmpty();
  }

  @Test
  void aClosedHandleRefusesToLockAndLeavesTheOthersWhole() throws Exception {
    SharedLock other = SharedLock.open(lock.path(), options());
    other.close();
    other.close();
    assertThatIllegalStateException().isThrownBy(other::lock);
    assertThat(locked(lock::isHeldByCurrentThread)).isTrue();
    assertThatIllegalStateException().isThrownBy(other::tryLock);
    assertThatIllegalStateException().isThrownBy(other::snapshot);
    assertThat(other.toString()).contains("closed");
  }

  @Test
  void reopeningWhileAHolderIsStillInsideJoinsTheSameLock() throws Exception {
    lock.lock();
    lock.close();
    lock = SharedLock.open(lock.path(), options());
    assertThat(isFreeForOthers()).isFalse();
    lock.unlock();
    assertThat(isFreeForOthers()).isTrue();
  }

  @Test
  void aClosedHandleRefusesAThreadThatItKnowsAndThatGoesOnThroughAnother() throws Exception {
    SharedLock other = SharedLock.open(lock.path(), options());
    other.lock();
    other.unlock();
    other.lock();
    other.close();
    other.unlock();

    assertThat(locked(lock::isHeldByCurrentThread)).isTrue();
    assertThatIllegalStateException().isThrownBy(other::lock);
  }

  @Test
  void theReadSideOfAClosedHandleRefusesAThreadThatItKnows() throws Exception {
    SharedLock other = SharedLock.open(lock.path(), options());
    other.readLock().lock();
    other.readLock().unlock();
    other.close();

    assertThatIllegalStateException().isThrownBy(other.readLock()::lock);
  }

  @Test
  void closingAfterTheHolderHasEndedReportsItAndGivesUpTheSlot() throws Exception {
    killHolder();
    lock.close();
    assertThat(fromOutside().state()).isEqualTo(LockSnapshot.State.INCONSISTENT);
    assertThat(fromOutside().members()).isEmpty();
  }

  @Test
  void aHandleThatIsCollectedIsClosedAndItsHolderKeepsTheLock() throws Exception {
    Path file = directory.resolve("forgotten.lock");
    WeakReference<SharedLock> forgotten = new WeakReference<>(SharedLock.open(file, options()));
    SharedLock.open(file, options()).lock();
    Caller.eventually(
        () -> {
          System.gc();
          return forgotten.refersTo(null);
        });

    try (SharedLock again = SharedLock.open(file, options())) {
      assertThat(LockSnapshot.of(file).state()).isEqualTo(LockSnapshot.State.HELD);
      again.unlock();
    }

    Caller.eventually(() -> LockSnapshot.of(file).members().isEmpty());
  }

  @Test
  void aHandleThatAFinalizerCanReachStaysOpenUntilItIsClosed() throws Exception {
    Path file = directory.resolve("finalized.lock");
    CompletableFuture<SharedLock> revived = new CompletableFuture<>();
    leaveToFinalizer(SharedLock.open(file, options()), revived);
    Caller.eventually(
        () -> {
          System.gc();
          return revived.isDone();
        });

    // Like the janitor's round, this counts out the handles that are gone.
    SharedLock.open(file, options()).close();

    try (SharedLock handle = revived.get()) {
      assertThat(LockSnapshot.of(file).members()).hasSize(1);
      assertThat(handle.tryLock()).isTrue();
      handle.unlock();
    }
    assertThat(LockSnapshot.of(file).members()).isEmpty();
  }

  @SuppressWarnings({"deprecation", "removal", "Finalize"})
  private static void leaveToFinalizer(SharedLock handle, CompletableFuture<SharedLock> revived) {
    Object unusedOwner =
        new Object() {
          @Override
          protected void finalize() {
            revived.complete(handle);
          }
        };
  }

  private LockSnapshot fromOutside() throws IOException {
    return LockSnapshot.of(lock.path());
  }
}

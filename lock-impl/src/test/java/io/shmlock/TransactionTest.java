package io.shmlock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.ExpandableArrayBuffer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class TransactionTest extends DataFixture {
  @Test
  void anExceptionUndoesThePuts() throws Exception {
    commit(1);
    ThrowingCallable failing =
        () -> {
          try (Transaction tx = memory.begin()) {
            assertThat(valueIn(write(tx, 2))).isEqualTo(2);
            throw new ArithmeticException();
          }
        };

    assertThatThrownBy(failing).isInstanceOf(ArithmeticException.class).hasNoSuppressedExceptions();
    assertCommitted(1);
  }

  @Test
  void aThreadThatEndsInATransactionHasChangedNothingAndOneHandlerHearsOfIt() throws Exception {
    AtomicInteger deaths = new AtomicInteger();
    memory.close();
    LockOptions options = LockOptions.defaults().withOwnerDeathHandler(l -> deaths.addAndGet(1));
    memory = SharedMemory.open(file, SIZE, options);
    commit(1);

    Caller.start(() -> write(memory.begin(), 2)).result();

    assertCommitted(1);
    assertCommitted(1);
    assertThat(deaths).hasValue(1);
    assertThat(memory.snapshot().inconsistent()).isFalse();
  }

  @Test
  void aHandlerThatClosesItsLockIsNotTakenForDamage() throws Exception {
    memory.close();
    LockOptions options = LockOptions.defaults().withOwnerDeathHandler(SharedLock::close);
    memory = SharedMemory.open(file, SIZE, options);
    Caller.start(() -> write(memory.begin(), 2)).result();

    assertThatIllegalStateException()
        .isThrownBy(
            () -> {
              memory.begin().close();
              memory.readLong(view -> view.getLong(0));
            })
        .withMessageContaining("closed");
  }

  @Test
  void aWaitEndsAtItsTimeoutInterruptOrSignalOrWhenTheLockIsFree() throws Exception {
    AtomicBoolean signal = new AtomicBoolean();
    Duration timeout = Duration.ofMillis(20);
    Caller<Boolean> patient;
    try (Transaction tx = write(memory.begin(), 1)) {
      long start = System.nanoTime();
      assertThat(Caller.start(() -> memory.tryBegin(timeout) == null).result()).isTrue();
      assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(timeout.toNanos());
      assertThat(Caller.start(() -> memory.tryBegin(Duration.ZERO) == null).result()).isTrue();
      Caller<Boolean> signalled = Caller.start(() -> memory.beginUnless(signal::get) == null);
      Caller<Boolean> timed = Caller.start(() -> memory.tryBegin(Duration.ofDays(1)) == null);
      patient = Caller.start(() -> commit(2) && Thread.interrupted());
      Caller.eventually(() -> memory.snapshot().queueLength() == 3);

      signal.set(true);
      timed.thread.interrupt();
      patient.thread.interrupt();

      assertThat(signalled.result()).isTrue();
      assertThatThrownBy(timed::result).isInstanceOf(InterruptedException.class);
      tx.commit();
    }
    assertThat(patient.result()).isTrue();
    assertCommitted(2);
  }

  @Test
  void aTransactionThatHasEndedStaysDeadWhileTheNextIsOpen() throws Exception {
    Transaction committed = write(memory.begin(), 1);
    committed.commit();
    Transaction aborted = write(memory.begin(), 2);
    aborted.close();

    try (Transaction tx = write(memory.begin(), 3)) {
      for (Transaction old : List.of(committed, aborted)) {
        for (ThrowingCallable use : usesOf(old)) {
          assertThatIllegalStateException()
              .isThrownBy(use)
              .withMessage(file + ": this transaction has ended");
        }
        old.close();
      }
      tx.commit();
    }
    assertCommitted(3);
  }

  @Test
  void anotherThreadCanNeitherUseNorEndATransaction() throws Exception {
    try (Transaction tx = write(memory.begin(), 1)) {
      Caller.start(
              () -> {
                for (ThrowingCallable use : usesOf(tx)) {
                  assertThatIllegalStateException().isThrownBy(use).withMessageContaining("caller");
                }
                return assertThatIllegalStateException()
                    .isThrownBy(tx::close)
                    .withMessageContaining("belongs to thread");
              })
          .result();
      tx.commit();
    }
    assertCommitted(1);
  }

  @Test
  void aNestedBeginThroughAnyHandleIsRefusedAndTheOuterGoesOn() throws Exception {
    try (SharedMemory second = SharedMemory.open(file, SIZE);
        Transaction tx = write(memory.begin(), 1)) {
      for (SharedMemory handle : List.of(memory, second)) {
        List<ThrowingCallable> begins =
            List.of(
                handle::begin,
                () -> handle.tryBegin(Duration.ZERO),
                () -> handle.beginUnless(() -> false));
        for (ThrowingCallable begin : begins) {
          assertThatIllegalStateException().isThrownBy(begin).withMessageContaining("do not nest");
        }
      }
      tx.commit();
    }
    assertCommitted(1);
  }

  @Test
  void aNestedBeginThroughAnotherCopyOfTheLibraryIsRefusedToo() throws Exception {
    Class<?> type = TwoCopiesTest.Copy.LOADER.loadClass(SharedMemory.class.getName());
    Object other = type.getMethod("open", Path.class, long.class).invoke(null, file, SIZE);
    try (Transaction tx = write(memory.begin(), 1)) {
      assertThatThrownBy(() -> type.getMethod("begin").invoke(other))
          .cause()
          .hasMessageContaining("do not nest");
      tx.commit();
    } finally {
      ((AutoCloseable) other).close();
    }
    assertCommitted(1);
  }

  @Test
  void aRangeOutsideTheDataOrItsSourceChangesNothingAndTheTransactionGoesOn() throws Exception {
    byte[] ones = {1, 1, 1, 1};
    try (Transaction tx = write(memory.begin(), 5)) {
      for (long offset : List.of(-1L, LAST + 1L, 1L << 32, Long.MAX_VALUE, Long.MIN_VALUE)) {
        assertThatIndexOutOfBoundsException()
            .isThrownBy(() -> tx.putLong(offset, -1))
            .withMessageContainingAll(file.toString(), "offset " + offset, "has " + SIZE);
        assertThatIndexOutOfBoundsException().isThrownBy(() -> tx.getLong(offset));
      }
      List<ThrowingCallable> puts =
          List.of(
              () -> tx.putBytes(0, ones, 1, 4),
              () -> tx.putBytes(0, ones, 2, -1),
              () -> tx.putBytes(0, ByteBuffer.wrap(ones), 1, 4),
              () -> tx.putBytes(SIZE - 3, ones));
      puts.forEach(put -> assertThatIndexOutOfBoundsException().isThrownBy(put));
      tx.commit();
    }
    assertCommitted(5);
  }

  @Test
  void aPutThatFailsHalfwayCannotBeCommitted() throws Exception {
    assumeTrue(AGRONA_LOADS);
    commit(1);
    ExpandableArrayBuffer failing =
        new ExpandableArrayBuffer(16) {
          @Override
          public long getLong(int index, ByteOrder order) {
            return 7 / (index - 8);
          }
        };
    try (Transaction tx = memory.begin()) {
      assertThatIndexOutOfBoundsException().isThrownBy(() -> tx.putBytes(0, failing, 1, 16));
      assertThatThrownBy(() -> tx.putBytes(0, failing, 0, 16))
          .isInstanceOf(ArithmeticException.class);
      assertThatIllegalStateException().isThrownBy(tx::commit).withMessageContaining("halfway");
    }
    assertCommitted(1);
  }

  @Test
  void closingTheHandleEndsWaitsAndLetsAnOpenTransactionCommit() throws Exception {
    try (Transaction tx = write(memory.begin(), 1)) {
      Caller<Boolean> waiter = Caller.start(() -> commit(2));
      Caller.eventually(() -> memory.snapshot().queueLength() == 1);

      memory.close();

      assertThatIllegalStateException().isThrownBy(waiter::result).withMessageContaining("closed");
      write(tx, valueIn(tx) + 2).commit();
    }
    List<ThrowingCallable> calls =
        List.of(memory::begin, memory::force, () -> memory.readLong(DataFixture::valueIn));
    for (ThrowingCallable call : calls) {
      assertThatIllegalStateException().isThrownBy(call).withMessageContaining("closed");
    }
    assertThat(LockSnapshot.of(file).members()).isEmpty();
    memory = SharedMemory.open(file, SIZE);
    assertCommitted(3);
  }

  @Test
  void aHandlerThatThrowsFailsTheBeginAndLeavesTheLockAndTheData() throws Exception {
    commit(1);
    Caller.start(() -> write(memory.begin(), 2)).result();
    LockOptions options = LockOptions.defaults().withOwnerDeathHandler(lock -> memory.begin());

    try (SharedMemory nesting = SharedMemory.open(file, SIZE, options)) {
      assertThatIllegalStateException().isThrownBy(nesting::begin).withMessageContaining("nest");
    }
    assertCommitted(1);
  }

  private static List<ThrowingCallable> usesOf(Transaction tx) {
    return List.of(
        () -> tx.getLong(0),
        () -> tx.getInt(0),
        () -> tx.getBytes(0, new byte[1]),
        () -> tx.putLong(0, -1),
        () -> tx.putInt(0, -1),
        () -> tx.putDouble(0, -1),
        () -> tx.putBytes(0, new byte[Long.BYTES]),
        () -> tx.putBytes(0, ByteBuffer.allocate(Long.BYTES)),
        tx::commit);
  }
}

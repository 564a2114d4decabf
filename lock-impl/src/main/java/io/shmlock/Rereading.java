package io.shmlock;

import io.shmlock.internal.data.Standstill;
import io.shmlock.internal.ownership.Ownership;
import io.shmlock.internal.waiting.Wait;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Runs a read again that a commit has overtaken, until it has a result. */
final class Rereading {
  /** A read that commits have overtaken so often keeps the writers out. */
  private static final int LOSSES_BEFORE_LOCKING = 8;

  private final DataAccess memory;
  private final SharedLock lock;

  Rereading(DataAccess memory) {
    this.memory = memory;
    this.lock = memory.lock;
  }

  long runForLong(ToLongFunction<? super MemoryView> reader) {
    return (Long) Objects.requireNonNull(run(new Boxing(reader)));
  }

  @Nullable Object run(Function<? super MemoryView, ?> reader) {
    long start = System.nanoTime();
    Object result = DataAccess.LOST;
    for (long losses = 1; result == DataAccess.LOST; losses++) {
      result = losses < LOSSES_BEFORE_LOCKING ? repeat(reader) : attemptUnderLock(reader, start);
    }
    return result;
  }

  /** A function that its own commit has overtaken must not commit again. */
  private @Nullable Object repeat(Function<? super MemoryView, ?> reader) {
    Ownership own = lock.handle.find();
    if (own == null || own.rereading) {
      return memory.attempt(reader);
    }
    own.rereading = true;
    try {
      return memory.attempt(reader);
    } finally {
      own.rereading = false;
    }
  }

  private @Nullable Object attemptUnderLock(Function<? super MemoryView, ?> reader, long start) {
    Ownership own = memory.record();
    // An abort signal may read, and must not take the lock.
    if (own.isInDoubt()
        || memory.isInside(own)
        || !lock.acquire(
            Wait.FOREVER, TimeUnit.NANOSECONDS, false, new Standstill(memory.store, start))) {
      return repeat(reader);
    }
    try {
      Object result = memory.attempt(reader);
      lock.release();
      return result;
    } catch (Throwable thrown) {
      if (own.state > 0) {
        own.state = Ownership.ABANDONED;
        own.backlog.pending = true;
      }
      lock.handle.recoverFrom(thrown);
      throw thrown;
    }
  }

  private record Boxing(ToLongFunction<? super MemoryView> reader)
      implements Function<MemoryView, Long> {
    @Override
    public Long apply(MemoryView view) {
      return reader.applyAsLong(view);
    }
  }
}

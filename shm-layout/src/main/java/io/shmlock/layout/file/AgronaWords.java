package io.shmlock.layout.file;

import io.shmlock.layout.Words;
import io.shmlock.layout.os.Mapping;
import org.agrona.concurrent.UnsafeBuffer;

/** Mapped words through Agrona, by the methods that its releases 1.23 and 2 have in common. */
final class AgronaWords implements Words {
  private final UnsafeBuffer buffer;

  private AgronaWords(Mapping mapping) {
    buffer = new UnsafeBuffer(mapping.address(), mapping.length());
  }

  static Words of(Mapping mapping) {
    return new AgronaWords(mapping);
  }

  @Override
  public long get(int offset) {
    return buffer.getLongVolatile(offset);
  }

  @Override
  public void set(int offset, long value) {
    buffer.putLongVolatile(offset, value);
  }

  @Override
  public void setRelease(int offset, long value) {
    buffer.putLongOrdered(offset, value);
  }

  @Override
  public boolean compareAndSet(int offset, long expected, long value) {
    return buffer.compareAndSetLong(offset, expected, value);
  }

  @Override
  public long getAndAdd(int offset, long delta) {
    return buffer.getAndAddLong(offset, delta);
  }
}

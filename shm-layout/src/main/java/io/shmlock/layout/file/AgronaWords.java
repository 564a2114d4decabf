package io.shmlock.layout.file;

import io.shmlock.layout.Words;
import io.shmlock.layout.os.Mapping;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Mapped words through Agrona, by the methods that its releases 1.23 and 2 have in common. It
 * extends the buffer, because holding one would cost a load at each access.
 */
final class AgronaWords extends UnsafeBuffer implements Words {
  private AgronaWords(Mapping mapping) {
    super(mapping.address(), mapping.length());
  }

  static Words of(Mapping mapping) {
    return new AgronaWords(mapping);
  }

  @Override
  public long get(int offset) {
    return getLongVolatile(offset);
  }

  @Override
  public void set(int offset, long value) {
    putLongVolatile(offset, value);
  }

  @Override
  public void setRelease(int offset, long value) {
    putLongOrdered(offset, value);
  }

  @Override
  public boolean compareAndSet(int offset, long expected, long value) {
    long unusedWord = getLong(offset); // See Faults for these two lines.
    Class<?> unusedClass = Faults.class;
    return compareAndSetLong(offset, expected, value);
  }

  @Override
  public long getAndAdd(int offset, long delta) {
    long unusedWord = getLong(offset); // See Faults for these two lines.
    Class<?> unusedClass = Faults.class;
    return getAndAddLong(offset, delta);
  }
}

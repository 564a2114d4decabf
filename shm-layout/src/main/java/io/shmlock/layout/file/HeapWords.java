package io.shmlock.layout.file;

import io.shmlock.layout.Words;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The words of a private copy of a file, or of its first part. For one thread. */
public final class HeapWords implements Words {
  private final ByteBuffer bytes;

  /** Wraps an array without copying it. */
  public HeapWords(byte[] bytes) {
    this.bytes = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public long get(int offset) {
    return bytes.getLong(offset);
  }

  @Override
  public void set(int offset, long value) {
    bytes.putLong(offset, value);
  }

  @Override
  public void setRelease(int offset, long value) {
    set(offset, value);
  }

  @Override
  public boolean compareAndSet(int offset, long expected, long value) {
    boolean matches = get(offset) == expected;
    if (matches) {
      set(offset, value);
    }
    return matches;
  }

  @Override
  public long getAndAdd(int offset, long delta) {
    long before = get(offset);
    set(offset, before + delta);
    return before;
  }
}

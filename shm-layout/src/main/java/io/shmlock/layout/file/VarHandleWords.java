package io.shmlock.layout.file;

import io.shmlock.layout.Words;
import io.shmlock.layout.os.Mapping;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Mapped words through a VarHandle, which needs no JVM flag. */
final class VarHandleWords implements Words {
  private static final VarHandle WORD =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final ByteBuffer buffer;

  private VarHandleWords(Mapping mapping) {
    buffer = mapping.buffer();
  }

  static Words of(Mapping mapping) {
    return new VarHandleWords(mapping);
  }

  @Override
  public long get(int offset) {
    return (long) WORD.getVolatile(buffer, offset);
  }

  @Override
  public void set(int offset, long value) {
    WORD.setVolatile(buffer, offset, value);
  }

  @Override
  public void setRelease(int offset, long value) {
    WORD.setRelease(buffer, offset, value);
  }

  @Override
  public boolean compareAndSet(int offset, long expected, long value) {
    long unusedWord = (long) WORD.get(buffer, offset); // See Faults for these two lines.
    Class<?> unusedClass = Faults.class;
    return WORD.compareAndSet(buffer, offset, expected, value);
  }

  @Override
  public long getAndAdd(int offset, long delta) {
    long unusedWord = (long) WORD.get(buffer, offset); // See Faults for these two lines.
    Class<?> unusedClass = Faults.class;
    return (long) WORD.getAndAdd(buffer, offset, delta);
  }
}

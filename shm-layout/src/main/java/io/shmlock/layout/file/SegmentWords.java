package io.shmlock.layout.file;

import io.shmlock.layout.Words;
import io.shmlock.layout.os.Foreign;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * Mapped words by their addresses, from Java 22 on. The one segment covers all memory and is a
 * constant, so the compiler drops the checks that a buffer or a segment of the file would need.
 */
final class SegmentWords implements Words {
  /** The bits that a word's address can have. The mask spares the compiler two checks. */
  private static final long WORD_ADDRESSES = (1L << 57) - Long.BYTES;

  static final Object MEMORY = Foreign.CALLS.memory(Long.MAX_VALUE);
  private static final VarHandle WORD = handle("JAVA_LONG");

  private final long address;
  private final int limit;

  private SegmentWords(long address, int limit) {
    this.address = address;
    this.limit = limit;
  }

  static Words of(long address, int limit) {
    return new SegmentWords(address, limit);
  }

  @Override
  public long get(int offset) {
    return getAt(locate(offset));
  }

  @Override
  public void set(int offset, long value) {
    WORD.setVolatile(MEMORY, locate(offset) & WORD_ADDRESSES, value);
  }

  @Override
  public void setRelease(int offset, long value) {
    setReleaseAt(locate(offset), value);
  }

  @Override
  public boolean compareAndSet(int offset, long expected, long value) {
    return compareAndSetAt(locate(offset), expected, value);
  }

  @Override
  public long getAndAdd(int offset, long delta) {
    return getAndAddAt(locate(offset), delta);
  }

  @Override
  public long locate(int offset) {
    // The mask tells the compiler that the limit is not negative, which saves it a branch.
    return address + Objects.checkIndex(offset, limit & Integer.MAX_VALUE);
  }

  @Override
  public long getAt(long location) {
    return (long) WORD.getVolatile(MEMORY, location & WORD_ADDRESSES);
  }

  @Override
  public void setReleaseAt(long location, long value) {
    WORD.setRelease(MEMORY, location & WORD_ADDRESSES, value);
  }

  @Override
  public boolean compareAndSetAt(long location, long expected, long value) {
    long word = location & WORD_ADDRESSES;
    long unusedWord = (long) WORD.get(MEMORY, word); // See Faults for these two lines.
    Class<?> unusedClass = Faults.class;
    return WORD.compareAndSet(MEMORY, word, expected, value);
  }

  @Override
  public long getAndAddAt(long location, long delta) {
    long word = location & WORD_ADDRESSES;
    long unusedWord = (long) WORD.get(MEMORY, word); // See Faults for these two lines.
    Class<?> unusedClass = Faults.class;
    return (long) WORD.getAndAdd(MEMORY, word, delta);
  }

  /** The handle of a constant of ValueLayout. */
  static VarHandle handle(String name) {
    try {
      Class<?> layout = Class.forName("java.lang.foreign.ValueLayout");
      return (VarHandle) layout.getMethod("varHandle").invoke(layout.getField(name).get(null));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("value layouts are not what they were", e);
    }
  }
}

package io.shmlock.examples.gateways;

import java.io.IOException;
import java.nio.file.Path;
import net.openhft.chronicle.bytes.MappedBytes;

/** Every booked order, in the order of booking. Use it only under the lock. */
final class Journal implements AutoCloseable {
  private static final long CAPACITY = 500_000;

  private static final long LENGTH = 0;
  private static final long ENTRIES = LENGTH + Long.BYTES;

  private static final long ORDER_ID = 0;
  private static final long ACCOUNT = ORDER_ID + Long.BYTES;
  private static final long QUANTITY = ACCOUNT + Integer.BYTES;
  private static final long ENTRY_BYTES = QUANTITY + Integer.BYTES;

  private final MappedBytes bytes;

  Journal(Path directory) throws IOException {
    bytes = MappedFiles.map(directory.resolve("journal"), entry(CAPACITY));
  }

  long length() {
    return bytes.readLong(LENGTH);
  }

  boolean isFull() {
    return length() == CAPACITY;
  }

  void append(long orderId, int account, int quantity) {
    long index = length();
    bytes.writeLong(entry(index) + ORDER_ID, orderId);
    bytes.writeInt(entry(index) + ACCOUNT, account);
    bytes.writeInt(entry(index) + QUANTITY, quantity);
    bytes.writeOrderedLong(LENGTH, index + 1);
  }

  void truncate(long length) {
    bytes.writeOrderedLong(LENGTH, length);
  }

  long orderId(long index) {
    return bytes.readLong(entry(index) + ORDER_ID);
  }

  int account(long index) {
    return bytes.readInt(entry(index) + ACCOUNT);
  }

  int quantity(long index) {
    return bytes.readInt(entry(index) + QUANTITY);
  }

  @Override
  public void close() {
    bytes.close();
  }

  private static long entry(long index) {
    return ENTRIES + index * ENTRY_BYTES;
  }
}
